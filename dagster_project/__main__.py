"""`python -m dagster_project` is the `sunledger` command."""

from dagster_project.cli.main import main

main()
