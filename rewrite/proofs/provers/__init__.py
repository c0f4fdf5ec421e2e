"""One prover for each `prove` command. Each needs methods from more than one of the packages."""
