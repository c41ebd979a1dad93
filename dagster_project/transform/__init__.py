"""The dbt project: its graph, and running its phases against a store."""
