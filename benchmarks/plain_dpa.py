"""DPA written the obvious way, to compare with: one network at a time, with autograd and torch.optim."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import torch
from torch import nn

from esot import Policy, Settings, StoppingProblem
from esot.arrays import Array
from esot.policies.problem import standardiser


@dataclass(frozen=True, eq=False)
class PlainDpa(Policy):
    scales: dict[int, tuple[Array, Array]]
    networks: dict[int, list[nn.Module]]

    @classmethod
    def train(cls, problem: StoppingProblem, settings: Settings) -> Self:
        torch.manual_seed(settings.simulation.seed)
        policy, to_go = cls({}, {}), np.zeros_like(problem.cost[:, 0])
        for period in reversed(range(problem.cost.shape[1])):
            policy.scales[period], policy.networks[period] = standardiser(problem.features[:, period]), []
            inputs = policy._scaled(problem.features[:, period], period)
            to_go = problem.cost[:, period] + to_go
            for level in reversed(range(to_go.shape[1] - 1)):
                network = _fit(inputs, to_go[:, level + 1] - to_go[:, level], settings)
                to_go[:, level] = np.where(_opens(network, inputs), to_go[:, level + 1], to_go[:, level])
                policy.networks[period].insert(0, network)
        return policy

    def choices(self, features: Array, period: int) -> Array:
        inputs, top = self._scaled(features, period), len(self.networks[period])
        choices = np.full((len(features), top + 1), top)
        for level in reversed(range(top)):
            choices[:, level] = np.where(_opens(self.networks[period][level], inputs), choices[:, level + 1], level)
        return choices

    def _scaled(self, features: Array, period: int) -> torch.Tensor:
        centre, factor = self.scales[period]
        return torch.tensor((features - centre) * factor, dtype=torch.float32)


def _opens(network: nn.Module, inputs: torch.Tensor) -> Array:
    return (network(inputs)[:, 0] >= 0).numpy()


def _fit(inputs: torch.Tensor, stake: Array, settings: Settings) -> nn.Module:
    size, width = inputs.shape[1], inputs.shape[1] + settings.dpa.extra_width
    network = nn.Sequential(nn.Linear(size, width), nn.ReLU(), nn.Linear(width, width), nn.ReLU(), nn.Linear(width, 1))
    optimiser = torch.optim.Adam(network.parameters(), settings.dpa.learning_rate)
    weight = torch.tensor(np.abs(stake) / (np.abs(stake).mean() or 1)).float()
    target = torch.tensor(stake < 0).float()
    for _ in range(settings.dpa.steps):
        batch = torch.randint(len(inputs), (settings.dpa.batch_paths,))
        optimiser.zero_grad()
        nn.functional.binary_cross_entropy_with_logits(
            network(inputs[batch])[:, 0], target[batch], weight[batch]
        ).backward()
        optimiser.step()
    return network
