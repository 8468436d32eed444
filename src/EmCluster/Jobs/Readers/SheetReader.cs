using EmCluster.Earth;
using EmCluster.Formats;
using EmCluster.Sheets;

namespace EmCluster.Jobs.Readers;

/// <summary>Reads a job's <c>earth.sheet</c>.</summary>
internal static class SheetReader
{
    private const int MostPatches = 1000;

    private static readonly Bounds Conductance = new(0, 1e9, "S", "400");
    private static readonly Bounds Resistance = new(0, 1e15, "Ω·m² (resistivity × thickness)", "1e8");
    private static readonly Bounds Conductivity = new(1e-12, 1e6, "S/m", "3.3");

    private static readonly Column ConductanceColumn = new("conductance", Quantity.Conductance, "tau", "value");
    private static readonly Column ResistanceColumn = new("resistance", Quantity.Number, "lambda");
    private static readonly Column DepthColumn = new("depth", Quantity.Length, "thickness", "value");

    public static ThinSheet Read(JobNode node)
    {
        node.AllowKeys("conductance", "resistance", "thickness", "patches", "file", "conductivity");
        var conductance = Conductance.Optional(node, "conductance") ?? 0;
        var (patches, cells) = (new List<SheetPatch>(), 0L);
        if ((node.Optional("file") ?? node.Optional("conductivity")) is not null)
        {
            Add(node, ReadGrid(node, addedTo: conductance));
        }

        foreach (var patch in node.Optional("patches")?.Items(0, MostPatches) ?? [])
        {
            Add(patch, ReadPatch(patch, conductance));
        }

        return new()
        {
            Conductance = conductance,
            Resistance = Resistance.Optional(node, "resistance") ?? 0,
            Thickness = Bounds.Size.Optional(node, "thickness"),
            Patches = [.. patches],
        };

        // Counted on the way, since each patch may read a large file.
        void Add(JobNode place, SheetPatch patch) => patches.Add((cells += patch.Conductance.Length) <= SheetMap.MostCells
            ? patch
            : throw place.Fault($"the grids have {cells:n0} cells", $"The limit is {SheetMap.MostCells:n0}; use coarser ones"));
    }

    private static SheetPatch ReadPatch(JobNode node, double sheetConductance)
    {
        node.AllowKeys("x", "y", "conductance", "resistance", "thickness", "file", "conductivity");
        if ((node.Optional("file") ?? node.Optional("conductivity")) is not null)
        {
            return ReadGrid(node.AllowKeys("file", "conductivity", "thickness"), sheetConductance);
        }

        var (conductance, resistance) = (Conductance.Optional(node, "conductance"), Resistance.Optional(node, "resistance"));
        var thickness = Bounds.Size.Optional(node, "thickness");
        return (conductance ?? resistance) is null
            ? throw node.Fault("the patch changes nothing", "Give it a conductance, a resistance or both")
            : SheetPatch.Rectangle(Range("x"), Range("y"), conductance, resistance) with { Thickness = thickness };

        (double, double) Range(string key) =>
            node.Optional(key) is { } pair ? EarthReader.Interval(pair) : (double.NegativeInfinity, double.PositiveInfinity);
    }

    /// <summary>A grid of conductances or, with a conductivity, of depths of water that lies on the sheet's own conductance.</summary>
    private static SheetPatch ReadGrid(JobNode node, double addedTo)
    {
        var (file, conductivity) = (node.Required("file", "\"sea.csv\"").File(), Conductivity.Optional(node, "conductivity"));
        var grid = GridReader.Read(file, conductivity is null ? ConductanceColumn : DepthColumn, ResistanceColumn);
        var (conductances, resistances) = (grid.Filled(ConductanceColumn, double.NaN), grid.Filled(ResistanceColumn, double.NaN));
        var thickness = Bounds.Size.Optional(node, "thickness");
        if (conductivity is { } sigma)
        {
            var depths = grid.Filled(DepthColumn, double.NaN);
            thickness ??= depths.Any(depth => depth > 0) ? depths.Max() : throw new InputException(
                file.Name, "no depth is greater than zero", "Give a column \"depth\" that is positive in the sea, not an elevation");
            conductances = Array.ConvertAll(depths, depth => addedTo + sigma * Math.Max(depth, 0));
        }

        RequireWithin(Conductance, conductances, "conductance", grid);
        RequireWithin(Resistance, resistances, "resistance", grid);
        return grid.X.Concat(grid.Y).All(Bounds.Coordinate.Holds)
            ? SheetPatch.Grid(grid.X, grid.Y, conductances, resistances) with { Thickness = thickness }
            : throw new InputException(file.Name, "a coordinate is larger than the earth", "Give x and y in m");
    }

    private static void RequireWithin(Bounds bounds, double[] values, string name, Grid grid)
    {
        if (Array.FindIndex(values, value => !double.IsNaN(value) && !bounds.Holds(value)) is var i and >= 0)
        {
            throw new InputException(
                grid.FileName,
                $"the {name} is {values[i]:g10} at x = {grid.X[i % grid.X.Length]:g10}, y = {grid.Y[i / grid.X.Length]:g10}",
                $"Give a value from {bounds.Least:g6} to {bounds.Most:g6} {bounds.Unit}, or leave the cell empty");
        }
    }
}
