sources:
  - name: results
    schema: work
    config: {meta: {asset: threshold_calibration}}
    tables:
      - {name: threshold_features, description: The best threshold of each feature.}
      - {name: threshold_roc, description: ROC curves of the shortlisted features.}
      - {name: threshold_pairs, description: "Pairs of features, ranked by MRPA."}
      - {name: threshold_scores, description: Scores against the labels.}
      - {name: threshold_confusion, description: Confusion matrices.}
      - {name: threshold_days, description: The chosen features and the states of each day.}
