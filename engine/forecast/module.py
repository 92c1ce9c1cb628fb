"""DeepCensored's network (Tian 2024, section 4.3): an LSTM, masked attention, a softplus output."""

import torch
from torch import Tensor, nn
from torch.nn import functional

WIDTH, EMBEDDING = 24, 4
CALENDAR, EXTRAS = 24 + 7 + 2, 3


class DeepCensored(nn.Module):
    """Steps are (batch, time, features): the previous count, the calendar, then any extras.

    The extras are the log of the weekly pattern, last week's count, and the log of the level. With
    them come an embedding for each series, and a gate by which the pattern reaches the output.
    The output is the intensity over the series' scale.
    """

    def __init__(self, series: int, extended: bool) -> None:
        super().__init__()
        self.extended = extended
        self.embedding = nn.Embedding.from_pretrained(torch.zeros(series, EMBEDDING), freeze=False)
        self.lstm = nn.LSTM(1 + CALENDAR + extended * (EXTRAS + EMBEDDING), WIDTH, batch_first=True)
        self.project = nn.Linear(WIDTH, 3 * WIDTH)
        self.head = nn.Linear(2 * WIDTH, 2)
        nn.init.zeros_(self.head.weight)
        nn.init.zeros_(self.head.bias)

    def encode(
        self, steps: Tensor, series: Tensor, state: tuple | None = None
    ) -> tuple[Tensor, tuple]:
        if self.extended:
            steps = torch.cat(
                [steps, self.embedding(series)[:, None].expand(-1, steps.shape[1], -1)], dim=2
            )
        return self.lstm(steps, state)

    def intensity(self, hidden: Tensor, attended: Tensor, steps: Tensor) -> Tensor:
        shift, gate = self.head(torch.cat([hidden, attended], dim=-1)).unbind(-1)
        swing = (1 + gate) * torch.expm1(steps[..., 1 + CALENDAR]) if self.extended else 0
        # A sharp softplus is nearly straight around 1, the series' own level.
        return functional.softplus(1 + shift + swing, beta=8) + 1e-4

    def forward(self, steps: Tensor, series: Tensor) -> Tensor:
        hidden, _ = self.encode(steps, series)
        query, key, value = self.project(hidden)[:, None].chunk(3, dim=-1)
        attended = functional.scaled_dot_product_attention(query, key, value, is_causal=True)[:, 0]
        return self.intensity(hidden, attended, steps)

    @torch.no_grad()
    def sample(
        self,
        steps: Tensor,
        series: Tensor,
        scale: Tensor,
        context: int,
        paths: int,
        generator: torch.Generator,
    ) -> Tensor:
        """Intensities (series, paths, later steps), each drawn count feeding the next step."""
        hidden, state = self.encode(steps[:, :context], series)
        _, past_keys, past_values = self.project(hidden).chunk(3, dim=-1)
        state = tuple(part.repeat_interleave(paths, dim=1) for part in state)
        later = steps.shape[1] - context
        every = series.repeat_interleave(paths)
        keys, values = torch.zeros(2, len(every), later, WIDTH)
        rates, previous = [], steps[:, context, 0].repeat_interleave(paths)
        for i in range(later):
            step = steps[:, context + i].repeat_interleave(paths, dim=0)
            step[:, 0] = previous
            hidden, state = self.encode(step[:, None], every, state)
            query, keys[:, i], values[:, i] = self.project(hidden[:, 0]).chunk(3, dim=-1)
            on_past = (query.view(len(series), paths, WIDTH) @ past_keys.mT).flatten(0, 1)
            on_path = (keys[:, : i + 1] @ query[..., None])[..., 0]
            weights = torch.softmax(torch.cat([on_past, on_path], dim=1) / WIDTH**0.5, dim=1)
            attended = (
                weights[:, :context].view(len(series), paths, context) @ past_values
            ).flatten(0, 1)
            attended += (weights[:, None, context:] @ values[:, : i + 1])[:, 0]
            rates.append(
                self.intensity(hidden[:, 0], attended, step).view(-1, paths) * scale[:, None]
            )
            previous = squash(torch.poisson(rates[-1], generator) / scale[:, None]).flatten()
        return torch.stack(rates, dim=2)


def squash(relative: Tensor) -> Tensor:
    """A count over its scale, tamed: in a sparse series one incident is fifty times the scale."""
    return torch.log1p(relative) - 0.5
