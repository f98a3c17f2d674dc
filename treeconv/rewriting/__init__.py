"""Rewrite trees by the rules of a Tsurgeon script (Levy and Andrew 2006)."""
