#!/usr/bin/env python
"""The same as the `storeplanner` command, from a checkout."""

from storeplanner.cli import main

if __name__ == "__main__":
    main()
