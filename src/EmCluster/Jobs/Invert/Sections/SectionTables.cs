using EmCluster.Formats;
using EmCluster.Inversion.Interfaces;
using EmCluster.Inversion.Sections;
using EmCluster.Jobs.Invert.Interfaces;
using EmCluster.Numerics;

namespace EmCluster.Jobs.Invert.Sections;

/// <summary>Writes the result files of an inversion for sections: those of smooth stations, and its own.</summary>
internal static class SectionTables
{
    public static void Write(SectionOutcome outcome, IResultFiles files, CancellationToken cancel)
    {
        InvertTables.Write(outcome.Stations, outcome.Options, files, cancel, [.. outcome.Lines.SelectMany(Curtain)]);
        Iterations(files.Create("iterations.csv"), outcome);
        foreach (var line in outcome.Lines)
        {
            Cells(files.Create(line.CellsFile), line.Model);
            EarthJson.Write(files.Create(line.EarthFile), line.Model.Earth, line.CellsFile);
        }
    }

    private static void Cells(Stream stream, SectionModel model)
    {
        static double? Closed(double edge) => double.IsFinite(edge) ? edge : null;
        using var table = new TableWriter(stream, "x_from", "x_to", "top", "bottom", "resistivity", "sensitivity");
        foreach (var (cell, sensitivity) in model.Earth.Cells.Zip(model.Sensitivities))
        {
            table.Number(Closed(cell.FromX)).Number(Closed(cell.ToX)).Number(cell.Top).Number(Closed(cell.Bottom))
                .Number(cell.Resistivity).Number(sensitivity).EndRow();
        }
    }

    private static void Iterations(Stream stream, SectionOutcome outcome)
    {
        using var table = new TableWriter(stream, "line", "iteration", "solver", "rms", "roughness", "weight");
        foreach (var line in outcome.Lines)
        {
            foreach (var entry in line.Model.Search.Course)
            {
                table.Text(line.Name).Number(entry.Iteration).Text(entry.Stage == Stage.Checking ? "converged" : "mesh")
                    .Number(entry.Rms).Number(entry.Roughness).Number(entry.Weight > 0 ? entry.Weight : null).EndRow();
            }
        }
    }

    /// <summary>The closed cells, hung across the strike through the middle of the stations.</summary>
    private static IEnumerable<VtkColumn> Curtain(InvertedLine line)
    {
        var (model, grid, strike) = (line.Model, line.Model.Grid, line.Model.Problem.Survey.Strike);
        var along = line.Stations.Where(station => station.HasModel).Average(station => ProfileSurvey.XOf(station.Station, strike + 90));
        Point Ground(int edge) =>
            grid.Edges[edge] * Point.Direction(strike - 90) + along * Point.Direction(strike) - new Point(0, 0, grid.Heights[edge]);
        return
            from column in Enumerable.Range(1, grid.Columns - 2)
            let cells = grid.IndexOf(column, 0)..grid.IndexOf(column, grid.Rows - 1)
            let resistivities = Array.ConvertAll(model.Model[cells], Math.Exp)
            select new VtkColumn(Ground(column - 1), Ground(column), grid.Tops, resistivities, line.SeenDepths[column])
            {
                Sensitivities = model.Sensitivities[cells],
            };
    }
}
