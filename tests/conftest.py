"""Fixtures shared by the tests that drive the built program."""
import pytest


@pytest.fixture(params=["interpreter", "auto"])
def engine(request):
    """Runs a test on both engines: "auto" is the translator wherever there is one."""
    return request.param
