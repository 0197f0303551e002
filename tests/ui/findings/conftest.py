import pytest

from tests.ui.findings.making import five_findings


@pytest.fixture(scope="session")
def project():
    return five_findings()
