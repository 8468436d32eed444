using EmCluster.Formats;
using EmCluster.Inversion;
using EmCluster.Jobs.Invert.Data;
using EmCluster.Surveys;

namespace EmCluster.Jobs.Invert;

/// <summary>Writes an inversion's result files.</summary>
internal static class InvertTables
{
    public static void Write(IReadOnlyList<InvertedStation> all, InversionOptions options, IResultFiles files, CancellationToken cancel)
    {
        var modelled = all.Where(station => station.HasModel).ToList();
        (string Name, bool Wanted, Action<Stream> Write)[] outputs =
        [
            ("models.csv", true, stream => Models(stream, modelled)),
            ("data.csv", all.Any(station => station.Sounding.Review.Any()), stream => DataTable.Write(stream, all)),
            ("fit.csv", true, stream => Fits(stream, all)),
            ("predicted.csv", true, stream => DataFiles.WriteSoundings(stream, modelled.Select(Predicted))),
            ("predicted-fields.csv", modelled.Exists(station =>
                station.Sounding.Observations[0].Field is not null), stream => Fields(stream, modelled)),
            ("parameters.csv", options.Model != ModelKind.Smooth, stream => Parameters(stream, modelled)),
            ("correlations.csv", options.Model == ModelKind.Layers, stream => Correlations(stream, modelled)),
            ("static-shifts.csv", options.StaticShift, stream => Shifts(stream, modelled)),
            ("section.vtk", modelled.Count > 0, stream => VtkWriter.Write(stream, SectionMesh.Columns(modelled))),
        ];
        foreach (var output in outputs.Where(output => output.Wanted))
        {
            cancel.ThrowIfCancellationRequested();
            output.Write(files.Create(output.Name));
        }
    }

    /// <summary>The resistivities and then the thicknesses, as the errors and correlations are ordered.</summary>
    public static List<(string Quantity, int Layer, double Value)> Parameters(StationResult result) =>
    [
        .. result.Earth.Resistivities.Select((value, j) => ("resistivity", j + 1, value)),
        .. result.Earth.Thicknesses.Select((value, j) => ("thickness", j + 1, value)),
    ];

    private static TableWriter Row(this TableWriter table, InvertedStation station) =>
        table.Text(station.Station.Name).Text(station.Station.Line);

    private static void Models(Stream stream, List<InvertedStation> stations)
    {
        using var table = new TableWriter(stream, "station", "line", "x", "y", "z", "top", "bottom", "resistivity");
        foreach (var station in stations)
        {
            var (place, tops) = (station.Station, station.Result.Earth.Tops());
            for (var j = 0; j < tops.Length; j++)
            {
                table.Row(station).Number(place.X).Number(place.Y).Number(place.Z).Number(tops[j])
                    .Number(j + 1 < tops.Length ? tops[j + 1] : null)
                    .Number(station.Result.Earth.Resistivities[j]).EndRow();
            }
        }
    }

    private static void Fits(Stream stream, IEnumerable<InvertedStation> stations)
    {
        using var table = new TableWriter(
            stream, "station", "line", "status", "rms", "data_used", "iterations", "depth_of_investigation",
            "outliers", "rms_with_outliers", "near_field_up_to", "cause", "values_left_out");
        foreach (var station in stations)
        {
            var result = station.Result;
            table.Row(station).Text(result.Status.ToString().ToLowerInvariant()).Number(result.Rms).Number(result.DataUsed)
                .Number(result.Estimate.Iterations).Number(result.DepthOfInvestigation).Number(result.Outliers.Length)
                .Number(result.RmsWithOutliers)
                .Number(station.Sounding.NearField.Max(value => (double?)value.Frequency)).Text(result.Cause)
                .Number(DataTable.Rows(station).Count(row => !row.IsUsed)).EndRow();
        }
    }

    private static Station Predicted(InvertedStation station) => station.Station with
    {
        Values =
        [
            .. station.Sounding.Observations.Zip(station.Result.Predicted).Where(pair => pair.First.Ratio is not null)
                .Select(pair => pair.First.AsValue(pair.Second)),
        ],
    };

    private static void Fields(Stream stream, List<InvertedStation> stations)
    {
        FieldComponent[] components = [.. Enum.GetValues<FieldComponent>().Except([FieldComponent.ElectricZ])];
        using var table = new TableWriter(stream,
            ["source", "receiver", "frequency", "x", "y", "z", .. components.Select(Observation.NameOf)
                .SelectMany(name => new[] { name + "_re", name + "_im" }), "line"]);
        foreach (var station in stations)
        {
            var fields = station.Sounding.Observations.Zip(station.Result.Predicted).Where(pair => pair.First.Field is not null);
            foreach (var row in fields.GroupBy(pair => (Reading: pair.First.Reading!.Value, pair.First.Frequency)))
            {
                var (source, at) = (row.Key.Reading.Source, row.Key.Reading.Receiver.Location);
                table.Text(source.Name).Text(station.Station.Name).Number(row.Key.Frequency).Number(at.X).Number(at.Y).Number(at.Z);
                foreach (var component in components)
                {
                    table.Parts(row.Where(pair => pair.First.Field == component).Select(pair => pair.Second)
                        .FirstOrDefault(System.Numerics.Complex.NaN));
                }

                table.Text(station.Station.Line).EndRow();
            }
        }
    }

    private static void Parameters(Stream stream, List<InvertedStation> stations)
    {
        using var table =
            new TableWriter(stream, "station", "line", "layer", "parameter", "value", "log_error", "low", "high", "amplification");
        foreach (var station in stations)
        {
            var estimate = station.Result.Estimate;
            foreach (var ((quantity, layer, value), error) in Parameters(station.Result).Zip(estimate.Errors))
            {
                // A thickness is read from the same line as the resistivity below it.
                table.Row(station).Number(layer).Text(quantity).Number(value).Number(error).Number(value / Math.Exp(error))
                    .Number(value * Math.Exp(error))
                    .Number(estimate.Amplifications is [] ? null : estimate.Amplifications[quantity == "thickness" ? layer : layer - 1])
                    .EndRow();
            }
        }
    }

    private static void Correlations(Stream stream, List<InvertedStation> stations)
    {
        using var table = new TableWriter(stream, "station", "line", "layer", "parameter", "other_layer", "other_parameter", "correlation");
        foreach (var station in stations)
        {
            var parameters = Parameters(station.Result);
            for (var i = 0; i < parameters.Count; i++)
            {
                for (var j = i + 1; j < parameters.Count; j++)
                {
                    table.Row(station).Number(parameters[i].Layer).Text(parameters[i].Quantity).Number(parameters[j].Layer)
                        .Text(parameters[j].Quantity)
                        .Number(station.Result.Estimate.Correlations[i * parameters.Count + j]).EndRow();
                }
            }
        }
    }

    private static void Shifts(Stream stream, List<InvertedStation> stations)
    {
        using var table = new TableWriter(stream, "station", "line", "source", "component", "factor");
        foreach (var station in stations)
        {
            foreach (var (curve, shift) in StationData.ShiftedCurves(station.Sounding.Observations)
                .Zip(station.Result.Estimate.Model.Shifts))
            {
                table.Row(station).Text(curve.Source).Text(curve.Component).Number(Math.Exp(shift)).EndRow();
            }
        }
    }
}
