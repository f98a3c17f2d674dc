from typing import final

@final
class Analysis:
    cancelled: bool
