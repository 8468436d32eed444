using System.Text.Json;
using EmCluster.Earth;
using EmCluster.Formats;

namespace EmCluster.Jobs.Readers;

/// <summary>Reads <c>earth.cells</c>: a table, or a list in the job.</summary>
internal static class CellReader
{
    private const string NotThreeDimensional = "three-dimensional cells are not computed";
    private const string MendOverlap = "Let each cell end where the next starts; a block may lie over cells";

    private static readonly Column FromX = new("x_from", Quantity.Length, "from_x", "x_min");
    private static readonly Column ToX = new("x_to", Quantity.Length, "to_x", "x_max");
    private static readonly Column FromY = new("y_from", Quantity.Length, "from_y", "y_min");
    private static readonly Column ToY = new("y_to", Quantity.Length, "to_y", "y_max");
    private static readonly Column Top = new("top", Quantity.Length, "depth_from", "depth_top");
    private static readonly Column Bottom = new("bottom", Quantity.Length, "depth_to", "depth_bottom");
    private static readonly Column Resistivity = new("resistivity", Quantity.Resistivity, "rho");

    public static List<EarthCell> Read(JobNode node) => node.ValueKind switch
    {
        JsonValueKind.Array => ReadList(node.Items(0, SurveyLimits.Cells)),
        JsonValueKind.Object => ReadTable(node.AllowKeys("file").Required("file", "\"section.csv\"").File()),
        _ => ReadTable(node.File()),
    };

    private static List<EarthCell> ReadList(IReadOnlyList<JobNode> nodes)
    {
        var cells = nodes.Select(ReadEntry).ToList();
        return CellOverlap.Find(cells) is var (first, second)
            ? throw nodes[second].Fault($"the cell overlaps {nodes[first].Path}", MendOverlap)
            : cells;
    }

    private static EarthCell ReadEntry(JobNode node)
    {
        if (node.Optional("y") is { } y)
        {
            throw y.Fault(NotThreeDimensional, "Remove y, and the cell is endless along the strike");
        }

        node.AllowKeys("x", "depth", "resistivity", "y");
        var x = EarthReader.Interval(node.Required("x", "[-50, 50]"));
        var depth = EarthReader.Interval(node.Required("depth", "[0, 20]"));
        return SizeFault(x, depth) is var (cause, mend)
            ? throw node.Fault(cause, mend)
            : new(x.From, x.To, depth.From, depth.To, Bounds.Resistivity.Required(node, "resistivity"));
    }

    private static List<EarthCell> ReadTable(InputFile file)
    {
        var table = TableReader.Open(file, [FromX, ToX, Top, Bottom, Resistivity, FromY, ToY])
            .Require(FromX, ToX, Top, Bottom, Resistivity);
        var cells = new List<EarthCell>();
        var lines = new List<int>();
        while (table.Read())
        {
            if (cells.Count == SurveyLimits.Cells)
            {
                throw new InputException(table.Place, $"the table has more than {SurveyLimits.Cells:n0} cells", "Use larger cells");
            }

            cells.Add(ReadRow(table));
            lines.Add(table.Line);
        }

        return CellOverlap.Find(cells) is var (first, second)
            ? throw new InputException($"{file.Name}, line {lines[second]}", $"the cell overlaps that of line {lines[first]}", MendOverlap)
            : cells;
    }

    private static EarthCell ReadRow(TableReader row)
    {
        var y = Edges(row, FromY, ToY);
        if (double.IsFinite(y.From) || double.IsFinite(y.To))
        {
            throw row.Fault(
                double.IsFinite(y.From) ? FromY : ToY,
                NotThreeDimensional,
                "Remove y_from and y_to, and the cells are endless along the strike");
        }

        var x = Edges(row, FromX, ToX);
        var depth = Edges(row, Top, Bottom);
        return SizeFault(x, depth) is var (cause, mend)
            ? throw new InputException(row.Place, cause, mend)
            : new(x.From, x.To, depth.From, depth.To, Bounds.Resistivity.Required(row, Resistivity));
    }

    private static (double From, double To) Edges(TableReader row, Column from, Column to) =>
        (Edge(row, from, double.NegativeInfinity), Edge(row, to, double.PositiveInfinity));

    /// <summary>An open edge is an empty cell, or an infinity as programs write it.</summary>
    private static double Edge(TableReader row, Column column, double open) => row.Text(column)?.ToUpperInvariant() switch
    {
        "INF" or "+INF" or "INFINITY" or "∞" => double.PositiveInfinity,
        "-INF" or "-INFINITY" or "-∞" => double.NegativeInfinity,
        _ => Bounds.Coordinate.Optional(row, column) ?? open,
    };

    private static (string Cause, string Mend)? SizeFault((double From, double To) x, (double From, double To) depth) =>
        !(x.To - x.From >= Bounds.Size.Least)
            ? ($"the cell has no width: it runs from x = {x.From:g10} to {x.To:g10}", "Give the lesser x first, or remove the cell")
        : !(depth.To - Math.Max(depth.From, 0) >= Bounds.Size.Least)
            ? ($"the cell has no thickness under the ground: its depths are {depth.From:g10} and {depth.To:g10}",
                "Give depths, positive downwards from the local ground and the lesser first, or remove the cell")
        : null;
}
