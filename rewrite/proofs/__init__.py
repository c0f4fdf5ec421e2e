"""Proofs about equations: termination, confluence and completeness. Read `rewriting.py` first.

Each of the three has a package of methods. `provers/` tries the methods and words the answers.
"""
