import pytest

import stencillab as sl


@pytest.fixture(autouse=True)
def _restore_settings():
    before = sl.configure()
    yield
    sl.configure(threads=before.threads, instruction_set=before.instruction_set)


@pytest.fixture(params=sl.configure().instruction_sets)
def instruction_set(request, _restore_settings):
    return sl.configure(instruction_set=request.param).instruction_set
