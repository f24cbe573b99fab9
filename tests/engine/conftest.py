import pytest


@pytest.fixture(params=["native", "python"], scope="session")
def engine(request):
    return request.param
