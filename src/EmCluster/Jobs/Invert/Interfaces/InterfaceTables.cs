using EmCluster.Formats;

namespace EmCluster.Jobs.Invert.Interfaces;

/// <summary>Writes the result files of an inversion for interfaces: those of few-layer models, and its own.</summary>
internal static class InterfaceTables
{
    public static void Write(InterfaceOutcome outcome, IResultFiles files, CancellationToken cancel)
    {
        InvertTables.Write(outcome.Stations, outcome.Model.Problem.Options.Layers, files, cancel);
        Interfaces(files.Create("interface.csv"), outcome);
        EarthJson.Write(files.Create("earth.json"), outcome.Model.Earth with { Strike = outcome.Survey.Strike }, outcome.Survey.Places);
        Stitched(files.Create("stitched.csv"), outcome);
        if (outcome.Overprints.Count > 0)
        {
            Overprints(files.Create("overprint.csv"), outcome);
        }
    }

    private static void Interfaces(Stream stream, InterfaceOutcome outcome)
    {
        using var table = new TableWriter(stream, "interface", "x", "depth", "depth_error", "elevation");
        var ground = outcome.Survey.Ground;
        for (var number = 1; number < outcome.Model.Problem.Space.Layers; number++)
        {
            foreach (var x in outcome.Places)
            {
                var (depth, error) = outcome.Model.Depth(number, x);
                table.Number(number).Number(x).Number(depth).Number(error).Number(ground.Datum + ground.HeightAt(x) - depth).EndRow();
            }
        }
    }

    private static void Stitched(Stream stream, InterfaceOutcome outcome)
    {
        using var table = new TableWriter(
            stream, "station", "line", "source", "x", "interface", "depth", "resistivity_above", "resistivity_below", "rms");
        foreach (var stitching in outcome.Stitchings)
        {
            foreach (var (i, result) in stitching.Stations)
            {
                var (station, resistivities) = (outcome.Stations[i].Station, result.Earth.Resistivities);
                foreach (var (number, depth) in result.Earth.Tops().Index().Skip(1))
                {
                    table.Text(station.Name).Text(station.Line).Text(stitching.Source).Number(outcome.Survey.Places[i]).Number(number)
                        .Number(depth).Number(resistivities[number - 1]).Number(resistivities[number]).Number(result.Rms).EndRow();
                }
            }
        }
    }

    private static void Overprints(Stream stream, InterfaceOutcome outcome)
    {
        using var table = new TableWriter(
            stream, "station", "line", "source", "frequency", "component",
            "overprint_factor", "overprint_phase", "lateral_factor", "lateral_phase");
        foreach (var (i, datum, beyond, lateral) in outcome.Overprints)
        {
            var station = outcome.Stations[i].Station;
            table.Text(station.Name).Text(station.Line).Text(datum.Curve.Source).Number(datum.Frequency).Text(datum.Curve.Component)
                .Number(Math.Exp(beyond.Real)).Number(double.RadiansToDegrees(beyond.Imaginary))
                .Number(Math.Exp(lateral.Real)).Number(double.RadiansToDegrees(lateral.Imaginary)).EndRow();
        }
    }
}
