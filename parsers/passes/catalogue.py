"""The list of all passes, in the order in which they run."""

from typing import TypeAlias, get_args

from treeconv.parsers.passes.deprojectivizer import DeprojectivizerSpec
from treeconv.parsers.passes.deps_labeller import DepsLabellerSpec
from treeconv.parsers.passes.description import PassSpec
from treeconv.parsers.passes.joint_labeller import JointLabellerSpec
from treeconv.parsers.passes.lemmatizer import LemmatizerSpec
from treeconv.parsers.passes.phrase_labeller import PhraseLabellerSpec
from treeconv.parsers.passes.punctuation_leaves import PunctuationLeavesSpec
from treeconv.parsers.passes.relation_labeller import RelationLabellerSpec
from treeconv.parsers.passes.root_attacher import RootAttacherSpec
from treeconv.parsers.passes.tagger import TaggerSpec

AnyPassSpec: TypeAlias = (
    TaggerSpec
    | LemmatizerSpec
    | RootAttacherSpec
    | DeprojectivizerSpec
    | PunctuationLeavesSpec
    | JointLabellerSpec
    | RelationLabellerSpec
    | PhraseLabellerSpec
    | DepsLabellerSpec
)
PASSES: tuple[type[PassSpec], ...] = get_args(AnyPassSpec)
