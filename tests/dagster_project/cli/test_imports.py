import subprocess
import sys


def test_quick_commands_do_not_wait_for_the_science():
    code = (
        "import sys, dagster_project.cli.query, dagster_project.run;"
        "print(*{'dagster', 'dbt', 'pandas', 'pvlib', 'scipy'} & set(sys.modules))"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert done.stdout.split() == []
