"""Direct policy approximation, the paper's method: one network per class and period.

Networks are trained backward over periods. A period's networks run as one batched matrix
product, and start from the weights of the period after, whose decision is nearly the same.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np
import torch
from torch import Tensor

from esot.arrays import Array
from esot.policies.problem import Policy, StoppingProblem, standardiser
from esot.settings import DpaSettings, Settings

_BLOCK_PATHS = 2048  # activations of this many paths stay in the processor's cache


@dataclass(frozen=True, eq=False)
class DpaPolicy(Policy):
    widths: Array  # of each layer, from the inputs to the one output
    centre: Array  # [period, feature]
    factor: Array  # [period, feature]
    weights: Array  # [period, class, weight]: each layer's matrix, then its biases

    @classmethod
    def train(cls, problem: StoppingProblem, settings: Settings) -> Self:
        paths, periods, levels = problem.cost.shape
        inputs, options = problem.features.shape[2], settings.dpa
        widths = [inputs, *[inputs + options.extra_width] * options.depth, 1]
        generator = torch.Generator().manual_seed(settings.simulation.seed)
        weights = _initial_weights(levels - 1, widths, generator)
        to_go, fits = np.zeros((paths, levels)), []
        with _one_thread():
            for period in reversed(range(periods)):
                centre, factor = standardiser(problem.features[:, period])
                scaled = _scaled(problem.features[:, period], centre, factor)
                outcome = problem.cost[:, period] + to_go
                _fit(weights, widths, scaled, outcome, options, generator)
                to_go = np.take_along_axis(outcome, _choices(weights, widths, scaled), axis=1)
                fits.append((centre, factor, weights.numpy().copy()))
        return cls(np.array(widths), *map(np.array, zip(*reversed(fits), strict=True)))

    def choices(self, features: Array, period: int) -> Array:
        scaled = _scaled(features, self.centre[period], self.factor[period])
        with _one_thread():
            return _choices(torch.from_numpy(self.weights[period]), self.widths.tolist(), scaled)


@contextmanager
def _one_thread() -> Iterator[None]:
    """Products this small gain little from threads, and one thread sums in the same order everywhere."""
    threads = torch.get_num_threads()
    torch.set_num_threads(1)
    try:
        yield
    finally:
        torch.set_num_threads(threads)


def _scaled(features: Array, centre: Array, factor: Array) -> Tensor:
    return torch.from_numpy(((features - centre) * factor).astype(np.float32))


def _initial_weights(classes: int, widths: list[int], generator: torch.Generator) -> Tensor:
    parts = []
    for inputs, outputs in pairwise(widths):
        matrix = torch.randn(classes, inputs * outputs, generator=generator) / inputs**0.5
        parts += [matrix, torch.zeros(classes, outputs)]
    return torch.cat(parts, dim=1)


def _layers(weights: Tensor, widths: list[int]) -> list[tuple[Tensor, Tensor]]:
    """Views of the weights as each layer's matrices [class, in, out] and biases [class, 1, out]."""
    sizes = [size for inputs, outputs in pairwise(widths) for size in (inputs * outputs, outputs)]
    parts = weights.split(sizes, dim=1)
    return [
        (parts[2 * at].unflatten(1, shape), parts[2 * at + 1].unsqueeze(1)) for at, shape in enumerate(pairwise(widths))
    ]


def _forward(layers: list[tuple[Tensor, Tensor]], scaled: Tensor) -> list[Tensor]:
    """Each layer's input [class, path, width], and last the logits [class, path, 1]."""
    values = [scaled.expand(len(layers[0][0]), -1, -1)]
    for at, (matrix, bias) in enumerate(layers, start=1):
        value = torch.baddbmm(bias, values[-1], matrix)
        values.append(value.relu_() if at < len(layers) else value)
    return values


def _choices(weights: Tensor, widths: list[int], scaled: Tensor) -> Array:
    """Classes open in order for as long as each one's output is 1/2 or more."""
    layers = _layers(weights, widths)
    logits = torch.cat([_forward(layers, block)[-1] for block in scaled.split(_BLOCK_PATHS)], dim=1)
    opens = (logits[..., 0] >= 0).numpy()
    choices = np.full((len(scaled), len(opens) + 1), len(opens))
    for level in reversed(range(len(opens))):
        choices[:, level] = np.where(opens[level], choices[:, level + 1], level)
    return choices


def _logit_gradient(logits: Array, marginal: Array, loss: str) -> Array:
    """The loss's slope in each logit, [class, path].

    ``marginal[k]`` is the cost of level k + 1 over level k. Opening a class lets the next one open
    too, so what is at stake is summed backward over classes, by the networks' present decisions.
    """
    stake = marginal.copy()
    for k in reversed(range(len(stake) - 1)):
        stake[k] += stake[k + 1] * (logits[k + 1] >= 0)
    # Where nothing is at stake, lean to staying closed.
    stake += 1e-6
    chance = 0.5 + 0.5 * np.tanh(logits / 2)
    slope = np.abs(stake) * (chance - (stake < 0)) if loss == "logistic" else stake * chance * (1 - chance)
    return slope / logits.shape[1]


def _backward(
    layers: list[tuple[Tensor, Tensor]], values: list[Tensor], slope: Tensor, into: list[tuple[Tensor, Tensor]]
) -> None:
    """Back-propagate ``slope[class, path, 1]``. By hand, because at this size autograd doubles the time."""
    for at in reversed(range(len(layers))):
        into[at][0].copy_(torch.bmm(values[at].mT, slope))
        into[at][1].copy_(slope.sum(dim=1, keepdim=True))
        if at:
            matrix = layers[at][0].mT
            slope = slope * matrix if at == len(layers) - 1 else torch.bmm(slope, matrix)
            slope *= values[at].sign()


def _fit(
    weights: Tensor, widths: list[int], scaled: Tensor, outcome: Array, options: DpaSettings, generator: torch.Generator
) -> None:
    """Train one period's networks in place, with Adam. (Importing torch.optim takes longer than this.)"""
    marginal = np.diff(outcome, axis=1).T
    marginal = (marginal / (np.abs(marginal).mean() or 1)).astype(np.float32)
    gradient, mean, square = (torch.zeros_like(weights) for _ in range(3))
    layers, gradients = _layers(weights, widths), _layers(gradient, widths)
    # Shrinking the last period's output leaves the networks free to change their minds.
    for part in layers[-1]:
        part *= 0.3
    for step in range(1, options.steps + 1):
        batch = torch.randint(len(scaled), (options.batch_paths,), generator=generator)
        values = _forward(layers, scaled[batch])
        slope = _logit_gradient(values[-1].numpy()[..., 0], marginal[:, batch.numpy()], options.loss)
        _backward(layers, values, torch.from_numpy(slope).unsqueeze(2), gradients)
        mean.lerp_(gradient, 0.1)
        square.lerp_(gradient * gradient, 0.01)
        rate = options.learning_rate * (1 - (step - 1) / options.steps)
        rate *= (1 - 0.99**step) ** 0.5 / (1 - 0.9**step)
        weights.addcdiv_(mean, square.sqrt().add_(1e-8), value=-rate)
