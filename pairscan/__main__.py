"""`python -m pairscan`"""

from pairscan.cli.main import main

if __name__ == "__main__":
    main()
