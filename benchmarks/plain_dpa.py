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
        policy = cls(scales={}, networks={})
        _, periods, levels = problem.cost.shape
        to_go = np.zeros_like(problem.cost[:, 0])
        for period in reversed(range(periods)):
            features = problem.features[:, period]
            policy.scales[period] = standardiser(features)
            policy.networks[period] = []
            inputs = policy._scaled(features, period)
            to_go = problem.cost[:, period] + to_go
            for level in reversed(range(levels - 1)):
                if_opened = to_go[:, level + 1]
                if_closed = to_go[:, level]
                network = _fit(inputs, if_opened - if_closed, settings)
                to_go[:, level] = np.where(_opens(network, inputs), if_opened, if_closed)
                policy.networks[period].insert(0, network)
        return policy

    def choices(self, features: Array, period: int) -> Array:
        inputs = self._scaled(features, period)
        networks = self.networks[period]
        top = len(networks)
        choices = np.full((len(features), top + 1), top)
        for level in reversed(range(top)):
            opens = _opens(networks[level], inputs)
            choices[:, level] = np.where(opens, choices[:, level + 1], level)
        return choices

    def _scaled(self, features: Array, period: int) -> torch.Tensor:
        centre, factor = self.scales[period]
        return torch.tensor((features - centre) * factor, dtype=torch.float32)


def _opens(network: nn.Module, inputs: torch.Tensor) -> Array:
    logits = network(inputs)[:, 0]
    return (logits >= 0).numpy()


def _fit(inputs: torch.Tensor, stake: Array, settings: Settings) -> nn.Module:
    size = inputs.shape[1]
    width = size + settings.dpa.extra_width
    network = nn.Sequential(nn.Linear(size, width), nn.ReLU(), nn.Linear(width, width), nn.ReLU(), nn.Linear(width, 1))
    optimiser = torch.optim.Adam(network.parameters(), settings.dpa.learning_rate)
    mean_stake = np.abs(stake).mean() or 1
    weight = torch.tensor(np.abs(stake) / mean_stake).float()
    should_open = torch.tensor(stake < 0).float()
    for _ in range(settings.dpa.steps):
        batch = torch.randint(len(inputs), (settings.dpa.batch_paths,))
        optimiser.zero_grad()
        logits = network(inputs[batch])[:, 0]
        loss = nn.functional.binary_cross_entropy_with_logits(logits, should_open[batch], weight[batch])
        loss.backward()
        optimiser.step()
    return network
