"""`python -m studies` is the same as `hydro-mcda`."""

from studies.cli.app import main

if __name__ == "__main__":
    main()
