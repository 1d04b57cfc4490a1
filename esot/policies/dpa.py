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

Layer = tuple[Tensor, Tensor]  # matrices [class, in, out] and biases [class, 1, out]


@dataclass(frozen=True, eq=False)
class DpaPolicy(Policy):
    widths: Array  # of each layer, from the inputs to the one output
    centre: Array  # [period, feature]
    factor: Array  # [period, feature]
    weights: Array  # [period, class, weight]: each layer's matrix, then its biases

    @classmethod
    def train(cls, problem: StoppingProblem, settings: Settings) -> Self:
        paths, periods, levels = problem.cost.shape
        widths = _widths(problem.features.shape[2], settings.dpa)
        generator = torch.Generator().manual_seed(settings.simulation.seed)
        weights = _initial_weights(levels - 1, widths, generator)
        policy = cls(
            widths=np.array(widths),
            centre=np.empty((periods, widths[0])),
            factor=np.empty((periods, widths[0])),
            weights=np.empty((periods, *weights.shape), dtype=np.float32),
        )

        to_go = np.zeros((paths, levels))
        with _one_thread():
            for period in reversed(range(periods)):
                features = problem.features[:, period]
                centre, factor = standardiser(features)
                scaled = _scaled(features, centre, factor)
                outcome = problem.cost[:, period] + to_go
                _fit(weights, widths, scaled, outcome, settings.dpa, generator)
                choices = _choices(weights, widths, scaled)
                to_go = np.take_along_axis(outcome, choices, axis=1)
                policy.centre[period] = centre
                policy.factor[period] = factor
                policy.weights[period] = weights.numpy()
        return policy

    def choices(self, features: Array, period: int) -> Array:
        scaled = _scaled(features, self.centre[period], self.factor[period])
        weights = torch.from_numpy(self.weights[period])
        with _one_thread():
            return _choices(weights, self.widths.tolist(), scaled)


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
    standardised = (features - centre) * factor
    return torch.from_numpy(standardised.astype(np.float32))


def _widths(inputs: int, options: DpaSettings) -> list[int]:
    hidden = [inputs + options.extra_width for _ in range(options.depth)]
    return [inputs, *hidden, 1]


def _initial_weights(classes: int, widths: list[int], generator: torch.Generator) -> Tensor:
    parts = []
    for inputs, outputs in pairwise(widths):
        matrix = torch.randn(classes, inputs * outputs, generator=generator) / inputs**0.5
        biases = torch.zeros(classes, outputs)
        parts += [matrix, biases]
    return torch.cat(parts, dim=1)


def _layers(weights: Tensor, widths: list[int]) -> list[Layer]:
    """Views of the weights, so that a change to either shows in both."""
    layers = []
    start = 0
    for inputs, outputs in pairwise(widths):
        biases_start = start + inputs * outputs
        end = biases_start + outputs
        matrix = weights[:, start:biases_start].unflatten(1, (inputs, outputs))
        biases = weights[:, biases_start:end].unsqueeze(1)
        layers.append((matrix, biases))
        start = end
    return layers


def _forward(layers: list[Layer], scaled: Tensor) -> list[Tensor]:
    """Each layer's input [class, path, width], and last the logits [class, path, 1]."""
    *hidden_layers, (last_matrix, last_biases) = layers
    classes = len(last_matrix)
    values = [scaled.expand(classes, -1, -1)]
    for matrix, biases in hidden_layers:
        values.append(torch.baddbmm(biases, values[-1], matrix).relu_())
    logits = torch.baddbmm(last_biases, values[-1], last_matrix)
    return [*values, logits]


def _choices(weights: Tensor, widths: list[int], scaled: Tensor) -> Array:
    """Classes open in order for as long as each one's output is 1/2 or more."""
    layers = _layers(weights, widths)
    logits_by_block = [_forward(layers, block)[-1] for block in scaled.split(_BLOCK_PATHS)]
    logits = torch.cat(logits_by_block, dim=1)[..., 0]
    opens = (logits >= 0).numpy()
    top_level = len(opens)
    choices = np.full((len(scaled), top_level + 1), top_level)
    for level in reversed(range(top_level)):
        choices[:, level] = np.where(opens[level], choices[:, level + 1], level)
    return choices


def _logit_gradient(logits: Array, marginal: Array, loss: str) -> Array:
    """The loss's slope in each logit, [class, path].

    ``marginal[k]`` is the cost of level k + 1 over level k. Opening a class lets the next one open
    too, so what is at stake is summed backward over classes, by the networks' present decisions.
    """
    stake = marginal.copy()
    for k in reversed(range(len(stake) - 1)):
        next_opens = logits[k + 1] >= 0
        stake[k] += stake[k + 1] * next_opens
    # Where nothing is at stake, lean to staying closed.
    stake += 1e-6

    chance = 0.5 + 0.5 * np.tanh(logits / 2)  # the sigmoid, which in this form cannot overflow
    if loss == "logistic":
        should_open = stake < 0
        slope = np.abs(stake) * (chance - should_open)
    else:
        slope = stake * chance * (1 - chance)
    paths = logits.shape[1]
    return slope / paths


def _backward(layers: list[Layer], values: list[Tensor], slope: Tensor, into: list[Layer]) -> None:
    """Back-propagate ``slope[class, path, 1]``. By hand, because at this size autograd doubles the time."""
    last = len(layers) - 1
    for at in reversed(range(len(layers))):
        matrix_gradient, biases_gradient = into[at]
        matrix_gradient.copy_(torch.bmm(values[at].mT, slope))
        biases_gradient.copy_(slope.sum(dim=1, keepdim=True))
        if at == 0:
            break
        matrix, _ = layers[at]
        # The last layer has one output, so its matrix product is a plain one, which is quicker.
        slope = slope * matrix.mT if at == last else torch.bmm(slope, matrix.mT)
        slope *= values[at].sign()  # the slope of ReLU


class _Adam:
    """Moves weights in place, at a rate that falls to zero. Importing torch.optim takes longer than training."""

    def __init__(self, weights: Tensor, options: DpaSettings) -> None:
        self.weights = weights
        self.options = options
        self.mean = torch.zeros_like(weights)
        self.mean_square = torch.zeros_like(weights)

    def descend(self, gradient: Tensor, step: int) -> None:
        """``step`` counts from 1."""
        self.mean.lerp_(gradient, 0.1)
        self.mean_square.lerp_(gradient * gradient, 0.01)
        share_left = 1 - (step - 1) / self.options.steps
        bias_correction = (1 - 0.99**step) ** 0.5 / (1 - 0.9**step)
        rate = self.options.learning_rate * share_left * bias_correction
        typical_size = self.mean_square.sqrt().add_(1e-8)
        self.weights.addcdiv_(self.mean, typical_size, value=-rate)


def _marginal_cost(outcome: Array) -> Array:
    """[class, path]: the cost of each level over the one below, scaled to a mean size of 1."""
    marginal = np.diff(outcome, axis=1).T
    mean_size = np.abs(marginal).mean() or 1
    return (marginal / mean_size).astype(np.float32)


def _fit(
    weights: Tensor, widths: list[int], scaled: Tensor, outcome: Array, options: DpaSettings, generator: torch.Generator
) -> None:
    """Train one period's networks in place."""
    marginal = _marginal_cost(outcome)
    layers = _layers(weights, widths)
    gradient = torch.zeros_like(weights)
    gradient_by_layer = _layers(gradient, widths)
    # Shrinking the last period's output leaves the networks free to change their minds.
    for part in layers[-1]:
        part *= 0.3

    adam = _Adam(weights, options)
    for step in range(1, options.steps + 1):
        batch = torch.randint(len(scaled), (options.batch_paths,), generator=generator)
        values = _forward(layers, scaled[batch])
        logits = values[-1].numpy()[..., 0]
        slope = _logit_gradient(logits, marginal[:, batch.numpy()], options.loss)
        _backward(layers, values, torch.from_numpy(slope).unsqueeze(2), gradient_by_layer)
        adam.descend(gradient, step)
