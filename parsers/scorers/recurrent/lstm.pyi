from typing import final

from treeconv.parsers.scorers.recurrent.network import Network

class Lstm:
    network: Network
    def __init__(self, network: Network) -> None: ...

@final
class RoundedLstm(Lstm): ...

@final
class ByteLstm(Lstm): ...
