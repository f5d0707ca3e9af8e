"""`jitpm search`."""

from pathlib import Path
from typing import Annotated

from jitpm_milp.cli.common import Source, instance_command, notify, terminal_progress
from jitpm_milp.cli.flags import MaxMakespanOption, flag
from jitpm_milp.cli.output import JsonOption, OutOption, Output


@instance_command
def search(
    source: Source,
    algorithm: Annotated[
        str | None, flag("anneal|nsga2|nrga|mopso", "By default anneal, which is the best.")
    ] = None,
    decoder: Annotated[
        str | None, flag("split|next-fit", "How nsga2, nrga and mopso cut an order into periods.")
    ] = None,
    seed: Annotated[int, flag("N", "The same seed and evaluations give the same front.")] = 1,
    evaluations: Annotated[int | None, flag("N", "Stop after so many evaluations.")] = None,
    time_limit: Annotated[float | None, flag("S", "Stop after so many seconds.")] = None,
    max_makespan: MaxMakespanOption = None,
    out: OutOption = None,
    as_json: JsonOption = False,
    parameters: Annotated[
        Path | None, flag("FILE", "A parameter file, as tune writes it. Flags override it.")
    ] = None,
    population: Annotated[int | None, flag("N", "Individuals (N_pop) or particles.")] = None,
    iterations: Annotated[int | None, flag("N", "Generations (Max_It) or flights.")] = None,
    crossover_share: Annotated[
        float | None, flag("X", "nsga2, nrga: share of the population bred by crossover (Pc).")
    ] = None,
    mutation_share: Annotated[
        float | None, flag("X", "nsga2, nrga: share of the population bred by mutation (Pm).")
    ] = None,
    crossover_index: Annotated[
        float | None, flag("X", "nsga2, nrga: distribution index of the crossover.")
    ] = None,
    mutation_index: Annotated[
        float | None, flag("X", "nsga2, nrga: distribution index of the mutation.")
    ] = None,
    c1: Annotated[float | None, flag("X", "mopso: pull of a particle's best.", "--c1")] = None,
    c2: Annotated[float | None, flag("X", "mopso: pull of its leader.", "--c2")] = None,
    inertia: Annotated[float | None, flag("X", "mopso: weight of the velocity (w).")] = None,
    repository: Annotated[int | None, flag("N", "mopso: most points kept (N_Rep).")] = None,
    grid: Annotated[int | None, flag("N", "mopso: divisions of each objective (N_Grid).")] = None,
    mutation_rate: Annotated[
        float | None, flag("X", "mopso: how slowly mutation fades; 0 for none.")
    ] = None,
) -> None:
    """Find a good front quickly, without proof.

    \b
    Examples:
      jitpm search jobs.json --time-limit 10 --out plan
      jitpm search jobs.json --algorithm nsga2 --decoder next-fit --population 50
    """
    output = Output(source, out, as_json, parameters)

    from jitpm_milp.heuristic import run

    with terminal_progress() as progress:
        result = run.search(
            source.instance,
            algorithm=algorithm,
            decoder=decoder,
            seed=seed,
            evaluations=evaluations,
            time_limit=time_limit,
            max_makespan=source.max_makespan(max_makespan),
            parameters=parameters,
            progress=progress,
            notify=notify,
            population=population,
            iterations=iterations,
            crossover_share=crossover_share,
            mutation_share=mutation_share,
            crossover_index=crossover_index,
            mutation_index=mutation_index,
            c1=c1,
            c2=c2,
            inertia=inertia,
            repository=repository,
            grid=grid,
            mutation_rate=mutation_rate,
        )
    output.deliver(result)
