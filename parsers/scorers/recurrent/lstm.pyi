from treeconv.parsers.scorers.recurrent.network import Network

class Lstm:
    network: Network
    def __init__(self, network: Network) -> None: ...

class RoundedLstm(Lstm): ...
