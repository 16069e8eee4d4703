"""The one reader of user-written YAML: designs, sweeps, suites, PDK descriptions, peer tables, `--set`."""

from polarflow_io.documents.convert import Deferred, PathIf, ReadBy
from polarflow_io.documents.problems import DocumentError, Invalid, Key, Place, Problem
from polarflow_io.documents.syntax import Node
from polarflow_io.documents.validate import Document, Section, read_model

__all__ = [
    "Deferred",
    "Document",
    "DocumentError",
    "Invalid",
    "Key",
    "Node",
    "PathIf",
    "Place",
    "Problem",
    "ReadBy",
    "Section",
    "read_model",
]
