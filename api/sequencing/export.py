"""The sequencing model as a file for any solver."""

from linebalance.core.files import PathLike
from linebalance.core.sequencing.mix import Mix


def export_model(mix: Mix, path: PathLike) -> None:
    """Write the exact model of a mix as an LP or MPS file."""
    from linebalance.milp.export import check_model_path, write_model
    from linebalance.milp.sequencing.builder import sequencing_model

    check_model_path(path)
    write_model(sequencing_model(mix), path)
