using System.Numerics;
using EmCluster.Analysis;
using EmCluster.Formats;

namespace EmCluster.Jobs.Analyze;

/// <summary>The result tables of an <c>analyze</c> job.</summary>
internal static class AnalyzeTables
{
    public static void Write(List<Analyzed> stations, List<VectorSounding> scalar, IResultFiles files)
    {
        using var readings = new TableWriter(
            files.Create("orthogonality.csv"),
            ["source", "receiver", "frequency", "angle", "angle_error", "orthogonal", "rho_major", "galvanic_re", "galvanic_im",
                "galvanic_error",
             "rho_with_source", "line", "x", "y", "e_azimuth", "e_major", "e_minor", "h_azimuth", "h_major", "h_minor"]);
        using var advice =
            new TableWriter(files.Create("advice.csv"), "source", "receiver", "line", "from_frequency", "to_frequency", "model", "reason");
        using var bands =
            new TableWriter(files.Create("galvanic.csv"), "source", "receiver", "line", "from_frequency", "to_frequency", "ratio", "twist");
        foreach (var station in stations)
        {
            WriteReadings(readings, station);
            foreach (var (from, to, run) in station.Advice.Runs())
            {
                var (model, reason) = PlaneWaveAdvice.Words(run);
                advice.Who(station.Sounding.Source, station.Sounding).Number(from).Number(to).Text(model).Text(reason).EndRow();
            }

            foreach (var (polarization, found) in station.Advice.Bands.Index())
            {
                if (found is { } band)
                {
                    bands.Who(SourceName(station.Sounding, polarization), station.Sounding).Number(band.From).Number(band.To)
                        .Number(band.Ratio).Number(double.RadiansToDegrees(Math.Atan(band.Ratio))).EndRow();
                }
            }
        }

        scalar.ForEach(sounding =>
            advice.Who(sounding.Source, sounding).Empty().Empty().Text("unknown").Text("Scalar data cannot answer the question.").EndRow());
    }

    private static string? SourceName(VectorSounding sounding, int reading) => !sounding.IsTensor ? sounding.Source
        : (sounding.Source is null ? "" : sounding.Source + " ") + VectorSounding.Polarizations[reading % sounding.ReadingsPerFrequency];

    private static TableWriter Who(this TableWriter table, string? source, VectorSounding sounding) =>
        table.Text(source).Text(sounding.Station.Name).Text(sounding.Station.Line);

    private static TableWriter Ellipse(this TableWriter table, PolarizationEllipse ellipse) =>
        table.Number(ellipse.Azimuth).Number(ellipse.Major).Number(ellipse.Minor);

    private static void WriteReadings(TableWriter table, Analyzed analyzed)
    {
        var (sounding, station) = (analyzed.Sounding, analyzed.Sounding.Station);
        foreach (var (i, result) in analyzed.Results.Index())
        {
            table.Text(SourceName(sounding, i)).Text(station.Name).Number(sounding.Readings[i].Frequency).Number(result.Angle)
                .Number(result.AngleError)
                .Text(result.Verdict switch { Verdict.Orthogonal => "true", Verdict.Oblique => "false", _ => null })
                .Number(result.RhoMajor).Parts(Complex.IsFinite(result.Galvanic) ? result.Galvanic : Complex.NaN)
                .Number(result.GalvanicError)
                .Number(analyzed.RhoWithSource[i]).Text(station.Line).Number(station.X).Number(station.Y).Ellipse(result.E)
                .Ellipse(result.H).EndRow();
        }
    }
}
