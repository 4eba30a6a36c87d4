import subprocess
import sys
from pathlib import Path


def test_loading_the_urls_loads_no_compiler():
    code = "import django, sys; django.setup(); import storeplanner.urls; print('numba' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=Path(__file__).parents[2], text=True) == "False\n"
