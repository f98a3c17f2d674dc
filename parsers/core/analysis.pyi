class Analysis:
    cancelled: bool
