"""`python -m particlize` is the command `particlize`, also where pip has not installed that."""

from _particlize_command import main

if __name__ == "__main__":
    main()
