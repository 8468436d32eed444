using EmCluster.Earth;

namespace EmCluster.Jobs.Readers;

/// <summary>Reads <c>earth.blocks</c>.</summary>
internal static class BlockReader
{
    public static List<Block> Read(JobNode list)
    {
        var blocks = new List<Block>();
        var points = 0;
        foreach (var node in list.Items(0, SurveyLimits.Blocks))
        {
            blocks.Add(ReadBlock(node));
            points += blocks[^1].Points.Length;
            if (points > SurveyLimits.PolygonPoints)
            {
                throw list.Fault($"the polygons have more than {SurveyLimits.PolygonPoints:n0} points in all", "Thin them out");
            }
        }

        return blocks;
    }

    private static Block ReadBlock(JobNode node)
    {
        if (node.Optional("y") is { } y)
        {
            throw y.Fault("three-dimensional blocks are not computed", "Remove y, and the block is endless along the strike");
        }

        node.AllowKeys("x", "z", "points", "resistivity", "verticalResistivity", "coleCole", "y");
        var block = node.Optional("points") is { } points ? ReadPolygon(node, points) : ReadRectangle(node);
        block = block with { ColeCole = EarthReader.ReadColeCole(node) };
        return Bounds.Resistivity.Optional(node, "verticalResistivity") is { } vertical
            ? block with { VerticalResistivity = vertical }
            : block;
    }

    private static Block ReadRectangle(JobNode node)
    {
        var depths = node.Required("z", "[100, 300]");
        var x = EarthReader.Interval(node.Required("x", "[-500, 500]"));
        var z = EarthReader.Interval(depths);
        return double.IsFinite(z.From)
            ? new(x.From, x.To, z.From, z.To, Bounds.Resistivity.Required(node, "resistivity"))
            : throw depths.Fault("a block's top cannot be open", "Give a z above the highest ground; the part in the air is ignored");
    }

    private static Block ReadPolygon(JobNode node, JobNode list)
    {
        if ((node.Optional("x") ?? node.Optional("z")) is { } side)
        {
            throw side.Fault("a block is a rectangle or a polygon, not both", "Give either x and z, or points");
        }

        var points = list.Items(3, Polygon.MostPoints).Select(ReadPoint).ToArray();
        return Polygon.Fault(points) is { } fault
            ? throw list.Fault(fault, "List the corners [x, z] in order round the outline; draw a body of two parts as two blocks")
            : new(points, Bounds.Resistivity.Required(node, "resistivity"));
    }

    private static (double X, double Z) ReadPoint(JobNode pair)
    {
        var parts = pair.Items(2, 2);
        return (Bounds.Coordinate.Of(parts[0]), Bounds.Coordinate.Of(parts[1]));
    }
}
