"""Add the neural network to a finished model: run its epochs, save checkpoints, and resume."""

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
from treeconv.parsers.scorers.description import NETWORK_TABLES, NEURAL
from treeconv.parsers.scorers.neural.devices import chosen_device
from treeconv.parsers.scorers.neural.loading import load_reader
from treeconv.parsers.scorers.neural.reader import size_of
from treeconv.parsers.scorers.neural.storing import loaded_network
from treeconv.parsers.training.checkpoints import Checkpoint, Checkpointer
from treeconv.parsers.training.data import TrainingData
from treeconv.parsers.training.neural import schedule
from treeconv.parsers.training.neural.ensemble import InterpolationWeights, with_network
from treeconv.parsers.training.neural.learner import Learner, TrainedNetwork
from treeconv.parsers.training.neural.resuming import ResumeFile, ResumeState
from treeconv.parsers.training.neural.tuning import sample, score_on_dev, tune_weights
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
    """Trains the neural preset's network.

    Call `resume_base_model`, `train_with` and `finished`, in that order.
    """

    def __init__(
        self, settings: Settings, checkpointer: Checkpointer, notes: Notes, progress: Progress
    ) -> None:
        self.settings, self.checkpointer, self.notes, self.progress = (
            settings,
            checkpointer,
            notes,
            progress,
        )
        if settings.resume and checkpointer.path is None:
            raise TreeconvError("resuming needs the model's file as the output")
        self.device, self.encoder = chosen_device(settings.device), None
        self.device_name = "cpu" if self.device.type == "cpu" else str(self.device)
        self.resume_file: ResumeFile | None = None
        self.saved: ResumeState | None = None
        self.failed_steps = 0
        self.best_score: float | None = None  # of the model in the file, on the watched sentences
        self.old: TrainedNetwork | None = None
        if (start := settings.starting_model) and (spec := start.spec.neural):
            tables = start.engine.tables
            network = loaded_network(spec, tables).float()
            self.old = TrainedNetwork(spec, network, tables[NETWORK_TABLES[NEURAL]])
            self.encoder = network.encoder
        if settings.encoder is not None:
            from treeconv.parsers.scorers.neural.encoder import download_encoder

            with torch.random.fork_rng([]):
                self.encoder = download_encoder(settings.encoder)

    def resume_base_model(self, training_data: TrainingData) -> Checkpoint | None:
        """Return the base model from the resume file, or None if training starts from the
        beginning.
        """
        if self.checkpointer.path is None:
            return None
        saved_file = ResumeFile(
            self.checkpointer.path, training_data, self.encoder.spec if self.encoder else None
        )
        self.resume_file = saved_file
        if not self.settings.resume:
            if saved_file.exists():
                self.notes.notice(
                    f"starting anew, though --resume could go on from {saved_file.path}"
                )
            return None
        if not saved_file.exists():
            self.notes.notice(f"starting from the beginning, as there is no {saved_file.path}")
            return None
        self.saved, self.checkpointer.resumable = saved_file.load(), True
        return Checkpoint(Engine.from_bytes(self.saved.base, saved_file.path), 0, 0, None)

    def train_with(self, base: Engine, training_data: TrainingData) -> Checkpoint:
        """Train the network, and return the base model with it added.

        The last epoch is kept, since the learning rate falls to 0 towards it.
        """
        self.base, self.training_data = base, training_data
        if self.checkpointer.name:  # the finished one, which can differ from the best epoch's draft
            self.checkpointer.keep(base, self.checkpointer.name)
        for example in training_data.pass_data.examples:
            example.predicted_classes = []  # a resumed training has no guesses of the tagger
        plan = schedule.plan_for(
            training_data.all_words, self.encoder is not None, self.settings.epochs
        )
        if self.old:
            plan = schedule.continued_plan(
                training_data.all_words,
                self.old.spec,
                self.settings.epochs,
                training_data.config.caution,
            )
        random = Random(self.settings.seed)
        with torch.random.fork_rng([]):  # the caller's random numbers stay as they were
            torch.manual_seed(random.getrandbits(32))
            learner = Learner(
                base.spec, training_data.pass_data, plan.shape, self.encoder, self.device, self.old
            )
            self._train(learner, plan, random)
        engine = tune_weights(
            self._engine(learner), partial(self._described, learner), training_data.dev
        )
        self.last_epoch = f"epoch {plan.epochs} of the network"
        scores = score_on_dev(engine, training_data.dev, False) if training_data.dev else {}
        return Checkpoint(engine, plan.epochs, plan.epochs, scores.get("f1", scores.get("las")))

    def finished(self, engine: Engine) -> Engine:
        """Clean up once the model is saved, and return it on the device that a loaded model would
        use.
        """
        self.checkpointer.name = self.last_epoch
        if self.resume_file:
            self.resume_file.remove()
        return engine if self.device.type == "cpu" else Engine(engine.spec, engine.tables)

    def _train(self, learner: Learner, plan: schedule.Plan, random: Random) -> None:
        examples = self.training_data.pass_data.derivable
        sizes = [size_of(learner.network, learner.words[example.number]) for example in examples]
        epochs = [schedule.batches(sizes, plan.batch, random) for _ in range(plan.epochs)]
        *firsts, steps = accumulate(map(len, epochs), initial=0)
        seed, done, base = random.getrandbits(32), 0, self.base.to_bytes()
        if self.saved:
            learner.restore(self.saved.learner)
            done, self.saved = self.saved.steps, None
        self.progress.say(
            f"training the network on {self.device}, "
            + (f"with {self.encoder.spec.name}" if self.encoder else "without an encoder")
            + (f", from {done / steps:.0%} on" if done else "")
        )
        started, said = time.monotonic(), time.monotonic()

        def say(line: str, step: int) -> float:
            left = (time.monotonic() - started) / (step - done) * (steps - step)
            spent = f"{self.checkpointer.seconds():.0f} s"
            spent += f", {_duration(left)} left" if step < steps else ""
            self.progress.say(f"{line} ({spent})")
            return time.monotonic()

        for number, (first, batches) in enumerate(zip(firsts, epochs, strict=True), 1):
            title, end = f"network, epoch {number}/{plan.epochs}", first + len(batches)
            for step in self.progress.track(title, range(max(first, done), end)):
                if self.resume_file and self.resume_file.is_due():
                    self.resume_file.save(ResumeState(base, step, learner.state()))
                    self.checkpointer.resumable = True
                batch = [examples[i] for i in batches[step - first]]
                self._count_step(learner.step(batch, seed + step, schedule.rate_share(step, steps)))
                if time.monotonic() > said + _QUIET_SECONDS:
                    said = say(f"{title}: {(step + 1 - first) / len(batches):.0%}", step + 1)
            if end > done:
                said = say(title + self._checkpoint_epoch(learner, number), end)

    def _count_step(self, has_learnt: bool) -> None:
        """Count a step whose gradient was not finite, and give up after many in a row."""
        self.failed_steps = 0 if has_learnt else self.failed_steps + 1
        self.notes.count("batches skipped, as their gradient was not finite", not has_learnt)
        if self.failed_steps == _MOST_FAILED_STEPS:
            self.checkpointer.resumable = False
            raise TreeconvError(
                f"training has diverged: {_MOST_FAILED_STEPS} gradients in a row were not finite; "
                "try another --seed, or TREECONV_BFLOAT16=0"
            )

    def _watched_score(self, engine: Engine) -> float:
        """Return the F1 or LAS from words alone on a sample of dev."""
        dev = sample(
            self.training_data.dev, max(_WATCHED_SHARE * self.training_data.words, _WATCHED_WORDS)
        )
        return float(score_on_dev(engine, dev, True)["f1" if engine.spec.phrases else "las"] or 0)

    def _score_to_beat(self) -> float:
        """Return that of the model in the file: the base, or what an interrupted run has left."""
        if self.best_score is None:
            self.best_score = self._watched_score(self.base)
            if self.checkpointer.path and not self.checkpointer.name:
                with suppress(ModelError):
                    self.best_score = self._watched_score(Engine.load(self.checkpointer.path))
                    self.checkpointer.name = "the model from before the interruption"
            if not self.checkpointer.name:
                self.checkpointer.keep(self.base, "the model without the network")
        return self.best_score

    def _checkpoint_epoch(self, learner: Learner, epoch: int) -> str:
        """Write the model if it is the best so far, and return what there is to say of it.

        A young network makes the model worse. Without dev data that cannot be seen, so the
        finished model without the network then stays until the last epoch.
        """
        if not self.training_data.dev:
            return ""
        engine = self._engine(learner)
        score = self._watched_score(engine)
        if self.checkpointer.path and score > self._score_to_beat():
            self.checkpointer.keep(engine, f"epoch {epoch} of the network")
            self.best_score = score
        return f": dev {'F1' if engine.spec.phrases else 'LAS'} from words alone {score:.2f}"

    def _described(self, learner: Learner, weights: InterpolationWeights) -> ModelSpec:
        widens = (
            self.base.spec.parser.search.beam_margin is not None
        )  # only a preset's own beam has one
        return with_network(self.base.spec, learner.spec, weights, widens)

    def _engine(self, learner: Learner) -> Engine:
        tables = self.base.tables | learner.tables()
        reader = load_reader(learner.spec, tables, self.device_name)
        return Engine(self._described(learner, InterpolationWeights()), tables, reader)
