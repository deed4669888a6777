"""The cases are exports with Java's own results, which StepExportTest has written."""

from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


@pytest.fixture
def cases():
    folder = ROOT / "target" / "python-cases"
    assert folder.is_dir(), "Run 'mvn test -Dtest=StepExportTest' first."
    return folder
