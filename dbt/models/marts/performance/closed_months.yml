models:
  - name: closed_months
    description: >-
      One row per month that `sunledger close` has closed, with its figures as they were issued.
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: local_month
        data_type: date
        description: "{{ doc('local_month') }}"
      - name: closed_at_utc
        data_type: timestamp
        description: When it was last closed.
      - name: closed_by
        data_type: varchar
        description: The account that closed it.
      - name: energy_kwh
        data_type: double
        description: The energy produced, as issued.
      - name: revenue
        data_type: double
        description: The revenue, as issued.
      - name: pr_pct
        data_type: double
        description: The performance ratio, as issued.
      - name: time_availability_pct
        data_type: double
        description: The availability by time on all days, as issued.
      - name: energy_availability_pct
        data_type: double
        description: The availability by energy on all days, as issued.
      - name: contract_time_availability_pct
        data_type: double
        description: The contract's availability by time, as issued.
      - name: contract_energy_availability_pct
        data_type: double
        description: The contract's availability by energy, as issued.
      - name: ac_loss_pct
        data_type: double
        description: The loss between inverters and meter, as issued.
      - name: budget_kwh
        data_type: double
        description: The month's budget, as issued.
      - name: energy_lost_kwh
        data_type: double
        description: The ledger's whole loss, as issued.
      - name: revenue_lost
        data_type: double
        description: The value of that loss, as issued.
      - name: currency
        data_type: varchar
        description: "{{ doc('currency') }}"
      - name: statement
        data_type: varchar
        description: >-
          All that the month's report prints, as JSON. Its `figures` are those of month_figures.
