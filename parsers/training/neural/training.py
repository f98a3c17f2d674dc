"""Add the neural network to a finished model: its epochs, their drafts, and resuming."""

import time
from contextlib import suppress
from functools import partial
from itertools import accumulate
from random import Random

import torch

from treeconv.errors import ModelError, TreeconvError
from treeconv.notes import Notes, Progress
from treeconv.parsers.model.description import ModelSpec
from treeconv.parsers.model.engine import Engine
from treeconv.parsers.scorers.neural.devices import chosen_device
from treeconv.parsers.scorers.neural.reader import NetworkReader, size_of
from treeconv.parsers.training.drafts import Drafts, Kept
from treeconv.parsers.training.groundwork import Groundwork
from treeconv.parsers.training.neural import schedule
from treeconv.parsers.training.neural.checkpoints import Checkpoints, Saved
from treeconv.parsers.training.neural.learner import Learner
from treeconv.parsers.training.neural.sums import Says, with_network
from treeconv.parsers.training.neural.weighing import measured, sample, weighed
from treeconv.parsers.training.settings import Settings

_WATCHED_SHARE, _WATCHED_WORDS = 0.1, 5000  # dev words after each epoch: of the treebank, at least
_MOST_FAILED_STEPS = 10  # in a row, before the training counts as diverged
_QUIET_SECONDS = 300  # the longest time without a line of progress


def _duration(seconds: float) -> str:
    hours, minutes = divmod(round(seconds / 60), 60)
    if seconds < 90:
        return f"{seconds:.0f} s"
    return f"{hours} h {minutes} min" if hours else f"{minutes} min"


class NeuralTraining:
    """Call `resumed`, `added_to` and `finished`, in that order."""

    def __init__(
        self, settings: Settings, drafts: Drafts, notes: Notes, progress: Progress
    ) -> None:
        self.settings, self.drafts, self.notes, self.progress = settings, drafts, notes, progress
        if settings.resume and drafts.path is None:
            raise TreeconvError("resuming needs the model's file as the output")
        self.device, self.encoder = chosen_device(settings.device), None
        self.checkpoints: Checkpoints | None = None
        self.saved: Saved | None = None
        self.failed_steps = 0
        self.best_score: float | None = None  # of the model in the file, on the watched sentences
        if settings.encoder is not None:
            from treeconv.parsers.scorers.neural.encoder import fetched

            with torch.random.fork_rng([]):
                self.encoder = fetched(settings.encoder)

    def resumed(self, ground: Groundwork) -> Kept | None:
        """The model without the network, if an interrupted training has left it."""
        if self.drafts.path is None:
            return None
        own = Checkpoints(self.drafts.path, ground, self.encoder.spec if self.encoder else None)
        self.checkpoints = own
        if not self.settings.resume:
            if own.exists():
                self.notes.notice(f"starting anew, though --resume could go on from {own.path}")
            return None
        if not own.exists():
            self.notes.notice(f"starting from the beginning, as there is no {own.path}")
            return None
        self.saved, self.drafts.resumable = own.load(), True
        return Kept(Engine.from_bytes(self.saved.base, own.path), 0, 0, None)

    def added_to(self, base: Engine, ground: Groundwork) -> Kept:
        """The last epoch is kept: the rates fall to 0 towards it."""
        self.base, self.ground = base, ground
        if self.drafts.name:  # the finished one, which can differ from the best epoch's draft
            self.drafts.keep(base, self.drafts.name)
        for example in ground.material.examples:
            example.guessed = []  # a resumed training has no guesses of the tagger
        plan = schedule.plan_for(ground.words, self.encoder is not None, self.settings.epochs)
        random = Random(self.settings.seed)
        with torch.random.fork_rng([]):  # the caller's random numbers stay as they were
            torch.manual_seed(random.getrandbits(32))
            learner = Learner(base.spec, ground.material, plan.shape, self.encoder, self.device)
            self._train(learner, plan, random)
        engine = weighed(self._engine(learner), partial(self._described, learner), ground.dev)
        self.last_epoch = f"epoch {plan.epochs} of the network"
        scores = measured(engine, ground.dev, False) if ground.dev else {}
        return Kept(engine, plan.epochs, plan.epochs, scores.get("f1", scores.get("las")))

    def finished(self, engine: Engine) -> Engine:
        """Once the model is saved. It then parses where one that is loaded would."""
        self.drafts.name = self.last_epoch
        if self.checkpoints:
            self.checkpoints.remove()
        return engine if self.device.type == "cpu" else Engine(engine.spec, engine.tables)

    def _train(self, learner: Learner, plan: schedule.Plan, random: Random) -> None:
        examples = self.ground.material.derivable
        sizes = [size_of(learner.network, learner.words[own.number]) for own in examples]
        epochs = [schedule.batches(sizes, plan.batch, random) for _ in range(plan.epochs)]
        *firsts, steps = accumulate(map(len, epochs), initial=0)
        seed, done, base = random.getrandbits(32), 0, self.base.to_bytes()
        if self.saved:
            learner.restore(self.saved.learner)
            done, self.saved = self.saved.steps, None
        self.progress.say(
            f"training the network on {self.device}, "
            + (f"with {self.encoder.spec.name}" if self.encoder else "without an encoder")
            + f", from {done / steps:.0%} on" * bool(done)
        )
        started, said = time.monotonic(), time.monotonic()

        def say(line: str, step: int) -> float:
            left = (time.monotonic() - started) / (step - done) * (steps - step)
            spent = f"{self.drafts.seconds():.0f} s" + f", {_duration(left)} left" * (step < steps)
            self.progress.say(f"{line} ({spent})")
            return time.monotonic()

        for number, (first, batches) in enumerate(zip(firsts, epochs, strict=True), 1):
            title, end = f"network, epoch {number}/{plan.epochs}", first + len(batches)
            for step in self.progress.track(title, range(max(first, done), end)):
                if self.checkpoints and self.checkpoints.is_due():
                    self.checkpoints.save(Saved(base, step, learner.state()))
                    self.drafts.resumable = True
                batch = [examples[i] for i in batches[step - first]]
                self._follow(learner.step(batch, seed + step, schedule.rate_share(step, steps)))
                if time.monotonic() > said + _QUIET_SECONDS:
                    said = say(f"{title}: {(step + 1 - first) / len(batches):.0%}", step + 1)
            if end > done:
                said = say(title + self._drafted(learner, number), end)

    def _follow(self, has_learnt: bool) -> None:
        """Count a step whose gradient was not finite, and give up after many in a row."""
        self.failed_steps = 0 if has_learnt else self.failed_steps + 1
        self.notes.count("batches skipped, as their gradient was not finite", not has_learnt)
        if self.failed_steps == _MOST_FAILED_STEPS:
            self.drafts.resumable = False
            raise TreeconvError(
                f"training has diverged: {_MOST_FAILED_STEPS} gradients in a row were not finite; "
                "try another --seed, or TREECONV_BFLOAT16=0"
            )

    def _watched_score(self, engine: Engine) -> float:
        """Return the F1 or LAS from words alone on a sample of dev."""
        dev = sample(self.ground.dev, max(_WATCHED_SHARE * self.ground.words, _WATCHED_WORDS))
        return float(measured(engine, dev, True)["f1" if engine.spec.phrases else "las"] or 0)

    def _score_to_beat(self) -> float:
        """Return that of the model in the file: the base, or what an interrupted run has left."""
        if self.best_score is None:
            self.best_score = self._watched_score(self.base)
            if self.drafts.path and not self.drafts.name:
                with suppress(ModelError):
                    self.best_score = self._watched_score(Engine.load(self.drafts.path))
                    self.drafts.name = "the model from before the interruption"
            if not self.drafts.name:
                self.drafts.keep(self.base, "the model without the network")
        return self.best_score

    def _drafted(self, learner: Learner, epoch: int) -> str:
        """Write the model if it is the best so far, and return what there is to say of it.

        A young network makes the model worse. Without dev data that cannot be seen, so the
        finished model without the network then stays until the last epoch.
        """
        if not self.ground.dev:
            return ""
        engine = self._engine(learner)
        score = self._watched_score(engine)
        if self.drafts.path and score > self._score_to_beat():
            self.drafts.keep(engine, f"epoch {epoch} of the network")
            self.best_score = score
        return f": dev {'F1' if engine.spec.phrases else 'LAS'} from words alone {score:.2f}"

    def _described(self, learner: Learner, says: Says) -> ModelSpec:
        widens = self.base.spec.parser.search.reach is not None  # only a preset's own beam has one
        return with_network(self.base.spec, learner.spec, says, widens)

    def _engine(self, learner: Learner) -> Engine:
        tables = self.base.tables | learner.tables()
        reader = NetworkReader(learner.spec, tables, self.device)
        return Engine(self._described(learner, Says()), tables, reader)
