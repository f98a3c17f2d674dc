"""A second task for phrase structure: which spans are phrases, and of which categories."""

from collections.abc import Sequence

import torch
from torch import Tensor, nn
from torch.nn import functional

from treeconv.parsers.features.examples import Example
from treeconv.parsers.passes.description import PassData
from treeconv.parsers.passes.phrase_labels import SpineLabel, inventory

_HIDDEN = 96
_CATEGORIES = 31  # the rarer ones share a column
_LONGEST = 40  # words of a span


class Spans(nn.Module):
    """The span classifier. It only shapes the network's vectors, and is not saved with the model.

    A discontinuous phrase counts as the span from its first word to its last.
    """

    def __init__(self, pass_data: PassData, width: int) -> None:
        super().__init__()
        self.spines = [SpineLabel.of(label) for label in pass_data.labels]
        categories = inventory(pass_data.labels)[0]
        self.columns = {name: min(i, _CATEGORIES) for i, name in enumerate(categories)}
        self.ends = nn.Linear(width, 2 * _HIDDEN)
        self.output = nn.Linear(_HIDDEN, _CATEGORIES + 1)
        nn.init.constant_(self.output.bias, -6)

    def phrases(self, example: Example) -> set[tuple[int, int, int]]:
        """Return the first word, the last word and the category column of each phrase."""
        heads, spines = example.heads, [self.spines[label] for label in example.labels]
        edges = [[[word, word] for _ in spine.categories] for word, spine in enumerate(spines)]
        for word in range(1, len(heads)):
            below = word
            while heads[below] and spines[below].level >= 0:
                for edge in edges[heads[below]][spines[below].level :]:
                    edge[:] = min(edge[0], word), max(edge[1], word)
                below = heads[below]
        return {
            (first, last, self.columns[category])
            for word in range(1, len(heads))
            for (first, last), category in zip(edges[word], spines[word].categories, strict=True)
        }

    def forward(self, vectors: Tensor, examples: Sequence[Example]) -> Tensor:
        """Return the summed loss. Spans are laid out by their first word and their length."""
        longest = min(vectors.shape[1] - 1, _LONGEST)
        firsts, lasts = self.ends(vectors).chunk(2, 2)
        lasts = functional.pad(lasts, (0, 0, 0, longest - 1)).unfold(1, longest, 1).mT
        logits = self.output((firsts[:, :, None] + lasts).relu()).float()
        found = [
            (row, first, last - first, column)
            for row, example in enumerate(examples)
            for first, last, column in self.phrases(example)
            if last - first < longest
        ]
        sizes = torch.tensor([len(example.tree) for example in examples], device=vectors.device)
        first = torch.arange(vectors.shape[1], device=vectors.device)[:, None]
        exists = (first > 0) & (first + first[:longest, 0] <= sizes[:, None, None])
        wrong = (functional.softplus(logits).sum(3) * exists).sum()
        places = torch.tensor(found, dtype=torch.long, device=vectors.device).view(-1, 4)
        loss: Tensor = wrong - logits[places.unbind(1)].sum()
        return loss
