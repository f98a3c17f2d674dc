"""The scorers for brackets, attachments and the UD metrics, the EVALB mode, and
significance tests.
"""
