"""``python -m fibrebeam``, the same as the command."""

from fibrebeam.cli import main

if __name__ == "__main__":
    main()
