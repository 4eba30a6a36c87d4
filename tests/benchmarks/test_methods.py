from pathlib import Path

import configurator
from benchmarks.methods import main


def test_the_camera_shop_is_set_against_its_proved_optimum(capsys):
    main([str(Path(configurator.__file__).parent / "examples"), "camera-shop"])
    shares = next(line for line in capsys.readouterr().out.splitlines() if line.startswith("| camera-shop"))
    assert shares.startswith("| camera-shop | optimum | 100.0% |")
    assert shares.endswith(" | ".join(f"{total / 10.35:.1%}" for total in (8.25, 8.35, 8.4, 8.7)) + " |")
