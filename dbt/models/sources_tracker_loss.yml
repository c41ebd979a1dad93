sources:
  - name: results
    schema: work
    tables:
      - name: pyranometer_status
        description: Whether each tilted pyranometer can be trusted on each half day.
        config: {meta: {asset: plane_conditions}}
      - name: tracker_sky_days
        description: The days that have a usable sky, and where its diffuse share comes from.
        config: {meta: {asset: stuck_angle_losses}}
      - name: tracker_loss_table
        description: Each day's loss with the whole plant stuck at each angle.
        config: {meta: {asset: stuck_angle_losses}}
      - name: tracker_loss_models
        description: The regressions of the loss table.
        config: {meta: {asset: loss_equation}}
      - name: tracker_loss_daily
        description: What stuck trackers cost on each day.
        config: {meta: {asset: tracker_loss}}
