import subprocess
import sysconfig
from pathlib import Path

import pytest


@pytest.fixture
def command():
    """The command that the wheel installed."""
    return Path(sysconfig.get_path("scripts")) / "classnum"


@pytest.fixture
def run(command):
    def run(*arguments, **options):
        return subprocess.run([command, *arguments], capture_output=True, text=True, timeout=120, **options)

    return run


@pytest.fixture(scope="session")
def sage():
    """Evaluates Python with Sage's names."""
    names = {}
    for part in ["pari", "modules", "flint"]:
        names.update(vars(pytest.importorskip(f"sage.all__sagemath_{part}")))
    return lambda code: eval(code, names)
