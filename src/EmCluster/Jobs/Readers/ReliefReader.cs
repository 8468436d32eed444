using EmCluster.Earth;

namespace EmCluster.Jobs.Readers;

/// <summary>Reads one entry of <c>earth.relief</c>.</summary>
internal static class ReliefReader
{
    private static readonly string[] AnyKey = ["interface", "shape", "height", "x", "y", "width", "widthY", "wavelength", "file"];

    public static ReliefShape Read(JobNode node, int layerCount)
    {
        var read = node.AllowKeys(AnyKey).Required("shape", "\"gaussian\"").Choice<Func<JobNode, int, ReliefShape>>(
            ("gaussian", Gaussian), ("cosine", Cosine), ("step", Step), ("profile", Profile), ("grid", Grid));
        var number = node.Required("interface", layerCount > 1 ? "1" : "0");
        return number.Number() >= layerCount
            ? throw number.Fault(
                $"the earth has no interface {number.Number():g10}",
                layerCount > 1
                    ? $"Give 0 for the ground, or n up to {layerCount - 1} for the base of layer n"
                    : "Give 0 for the ground, or add a layer")
            : read(node, number.Integer(0, layerCount - 1));
    }

    private static ReliefShape Gaussian(JobNode node, int number)
    {
        node.AllowKeys("interface", "shape", "height", "x", "width", "y", "widthY");
        var (height, x, width) = (Height(node), Bounds.Coordinate.Required(node, "x"), Bounds.Size.Required(node, "width"));
        return node.Optional("y") is null && node.Optional("widthY") is null
            ? new GaussianRidge(number, height, x, width)
            : new GaussianDome(number, height, x, width, Bounds.Coordinate.Required(node, "y"), Bounds.Size.Required(node, "widthY"));
    }

    private static CosineRelief Cosine(JobNode node, int number)
    {
        node.AllowKeys("interface", "shape", "height", "wavelength", "x");
        return new(number, Height(node), Bounds.Size.Required(node, "wavelength"), Bounds.Coordinate.Optional(node, "x") ?? 0);
    }

    private static StepRelief Step(JobNode node, int number)
    {
        node.AllowKeys("interface", "shape", "height", "x", "width");
        return new(number, Height(node), Bounds.Coordinate.Required(node, "x"), Bounds.Size.Required(node, "width"));
    }

    private static PolylineRelief Profile(JobNode node, int number)
    {
        if (node.Optional("file") is { } file)
        {
            node.AllowKeys("interface", "shape", "file");
            return ReliefFiles.Profile(file.File(), number);
        }

        node.AllowKeys("interface", "shape", "x", "height");
        var x = Ascending(node.Required("x", "[0, 500, 1000]"));
        return new(number, x, Heights(node.Required("height", "[0, 50, 0]"), x.Count));
    }

    private static GridRelief Grid(JobNode node, int number)
    {
        if (node.Optional("file") is { } file)
        {
            node.AllowKeys("interface", "shape", "file");
            return ReliefFiles.Grid(file.File(), number);
        }

        node.AllowKeys("interface", "shape", "x", "y", "height");
        var (x, y) = (Ascending(node.Required("x", "[0, 500]")), Ascending(node.Required("y", "[0, 500]")));
        var rows = node.Required("height", "[[0, 50], [50, 0]]");
        return (long)x.Count * y.Count > SurveyLimits.GridPoints
            ? throw node.Fault(
                $"the grid has {(long)x.Count * y.Count:n0} points", $"The limit is {SurveyLimits.GridPoints:n0}; use a coarser one")
            : new(number, x, y, rows.Items(y.Count, y.Count).SelectMany(row => Heights(row, x.Count)));
    }

    private static double Height(JobNode node) => Bounds.Height.Required(node, "height");

    private static IEnumerable<double> Heights(JobNode list, int count) => list.Items(count, count).Select(Bounds.Height.Of);

    private static List<double> Ascending(JobNode list)
    {
        var values = new List<double>();
        foreach (var item in list.Items(2, SurveyLimits.ProfilePoints))
        {
            var value = Bounds.Coordinate.Of(item);
            values.Add(values.Count == 0 || value > values[^1] ? value
                : throw item.Fault(
                    $"{value:g10} does not come after {values[^1]:g10}", "List the positions in ascending order, each once"));
        }

        return values;
    }
}
