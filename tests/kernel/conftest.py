import shutil

import pytest

from lexsat import kernel


@pytest.fixture(autouse=True)
def _needs_the_kernel():
    if not kernel.is_built():
        assert not shutil.which("c++"), "there is a C++ compiler, but the kernel was not built"
        pytest.skip("lexsat was installed without a C++ compiler")
