using System.Text.Json.Nodes;
using EmCluster.Inversion.Data;
using EmCluster.Jobs.Invert;
using EmCluster.Jobs.Invert.Data;
using EmCluster.Reports.Pages;
using EmCluster.Reports.Plots;

namespace EmCluster.Reports.Data;

/// <summary>The section of a report in which the user leaves values out or takes them back. editor.js draws it.</summary>
internal static class DataEditor
{
    /// <summary>At some 45 bytes each, this keeps the page to a couple of megabytes.</summary>
    private const int MostValues = 40_000;

    public static void AddTo(Page page, IReadOnlyList<InvertedStation> stations)
    {
        var count = stations.SelectMany(station => station.Sounding.Review).Take(MostValues + 1).Count();
        if (count == 0)
        {
            return;
        }

        page.Section("Edit the data");
        if (count > MostValues)
        {
            page.Paragraph($"The job has more than {MostValues:n0} values, which is too many to edit here. Copy the rows that you want "
                + "to change from data.csv to edits.csv, change their column “used”, and name that file in the job's “edits”.");
            return;
        }

        page.Paragraph("Click a value on the curves to leave it out or take it back. Drag over the pseudosection to do so for many, or "
            + "click it to see that station. Then save edits.csv beside the job, and run it again with \"edits\": \"edits.csv\", "
            + "or with --edits edits.csv.");
        var groups =
            from station in stations
            from curve in DataTable.Rows(station)
                .GroupBy(row => (Source: DataTable.SourceOf(station.Station, row.Value), row.Value.Component))
            group Curve(station, curve) by (station.Station.Line, curve.Key.Source, curve.Key.Component) into alike
            select new JsonObject
            {
                ["line"] = alike.Key.Line,
                ["source"] = alike.Key.Source,
                ["component"] = alike.Key.Component.ToString().ToLowerInvariant(),
                ["curves"] = new JsonArray([.. alike]),
            };
        var data = new JsonObject
        {
            ["reasons"] = new JsonArray([.. Enum.GetValues<DataReason>().Select(reason => JsonValue.Create(DataTable.Word(reason)))]),
            ["palette"] = new JsonArray(
                [.. ColourScale.Resistivity().Palette.Select(colour => JsonValue.Create($"#{colour.R:x2}{colour.G:x2}{colour.B:x2}"))]),
            ["groups"] = new JsonArray([.. groups]),
        };
        page.Script("editor", data);
    }

    private static JsonObject Curve(InvertedStation station, IEnumerable<ReviewedValue> rows) => new()
    {
        ["station"] = station.Station.Name,
        ["values"] = new JsonArray([.. rows.Select(row => new JsonArray(
            Rounded(row.Value.Frequency, 7),
            Rounded(row.Value.RhoA, 4),
            Rounded(row.Value.RhoAError / row.Value.RhoA, 2),
            Rounded(row.Value.Phase, 4),
            Rounded(row.Value.PhaseError, 2),
            row.IsUsed ? 1 : 0,
            (int)row.Reason))]),
    };

    private static JsonValue? Rounded(double? value, int digits) => value is { } known && double.IsFinite(known)
        ? JsonValue.Create(double.Parse(known.ToString($"e{digits - 1}", null), provider: null))
        : null;
}
