using EmCluster.Earth;

namespace EmCluster.Lateral.Elements.Meshing;

/// <summary>A stretch of a curve.</summary>
internal sealed record Boundary(Curve Curve, double From, double To);

/// <summary>The lines that may part regions of a section, hidden or not, and the x at which they end, bend or meet.</summary>
internal static class Outlines
{
    /// <summary>The interfaces from the ground down, the tops and bottoms of cells, and the sides of blocks that are not upright.</summary>
    public static (List<Boundary> Lines, double[] Edges) Of(Section section, (double From, double To) sides)
    {
        IEnumerable<Boundary> Clipped(IEnumerable<Boundary> lines) => lines
            .Select(line => line with { From = Math.Max(line.From, sides.From), To = Math.Min(line.To, sides.To) })
            .Where(line => line.From < line.To);
        var earth = section.Earth;
        var interfaces = section.Interfaces.Select(curve => new Boundary(curve, sides.From, sides.To)).ToList();
        var rows = Clipped(RowsOfCells(section)).ToList();
        var bodies = Clipped(earth.Blocks.SelectMany(SidesOf)).ToList();
        List<Boundary> lines = [.. interfaces, .. rows, .. bodies];

        var pairs = bodies.SelectMany((side, i) => interfaces.Concat(rows).Concat(bodies.Take(i)), (side, other) => (side, other))
            .Concat(interfaces.Skip(1).SelectMany(_ => rows, (side, other) => (side, other)))
            .Concat(earth.Outcrops ? interfaces.SelectMany((_, i) => interfaces.Take(i), (side, other) => (side, other)) : []);
        var given = lines.SelectMany(line => new[] { line.From, line.To })
            .Concat(earth.Cells.SelectMany(cell => new[] { cell.FromX, cell.ToX }))
            .Concat(section.Reliefs.SelectMany(relief => relief.Kinks));
        var found = pairs.SelectMany(pair => Meetings(pair.side, pair.other, section.Sliver));
        return (lines, Merge(given, found, sides, section.Sliver));
    }

    /// <summary>One curve for each depth, and one stretch of it for each run of cells that touch.</summary>
    private static IEnumerable<Boundary> RowsOfCells(Section section)
    {
        var byDepth =
            from cell in section.Earth.Cells
            from depth in new[] { cell.Top, cell.Bottom }
            where depth > 0 && double.IsFinite(depth)
            orderby depth, cell.FromX
            group cell by depth;
        foreach (var cells in byDepth)
        {
            var run = new Boundary(section.Below(cells.Key), cells.First().FromX, cells.First().ToX);
            foreach (var cell in cells)
            {
                if (cell.FromX > run.To + section.Sliver)
                {
                    yield return run;
                    run = run with { From = cell.FromX };
                }

                run = cell.ToX > run.To ? run with { To = cell.ToX } : run;
            }

            yield return run;
        }
    }

    private static IEnumerable<Boundary> SidesOf(Block block) => block.Points.IsEmpty
        ? new[] { block.Top, block.Bottom }.Where(double.IsFinite).Select(z => new Boundary(new(0, z, 0), block.FromX, block.ToX))
        : from side in block.Points.Zip([.. block.Points.Skip(1), block.Points[0]])
          where side.First.X != side.Second.X
          let curve = Curve.Through(side.First.X, side.First.Z, side.Second.X, side.Second.Z)
          select new Boundary(curve, Math.Min(side.First.X, side.Second.X), Math.Max(side.First.X, side.Second.X));

    /// <summary>Where two lines cross, or come within a sliver of each other and stay there.</summary>
    private static IEnumerable<double> Meetings(Boundary first, Boundary second, double sliver)
    {
        var from = Math.Max(first.From, second.From);
        var to = Math.Min(first.To, second.To);
        if (from >= to)
        {
            yield break;
        }

        double Gap(double x) => first.Curve.Z(x) - second.Curve.Z(x);
        int Side(double x) => Gap(x) is var gap && Math.Abs(gap) > sliver ? Math.Sign(gap) : 0;
        var samples = first.Curve.Samples(from, to).Union(second.Curve.Samples(from, to)).Order().Select(x => (X: x, Side: Side(x)))
            .ToList();
        foreach (var (left, right) in samples.Zip(samples.Skip(1)).Where(pair => pair.First.Side != pair.Second.Side))
        {
            if (left.Side == -right.Side)
            {
                yield return LastWhere(x => Math.Sign(Gap(x)) == left.Side, left.X, right.X);
                continue;
            }

            // Lines that meet at an angle do so at the sample itself, and not where they are a sliver apart.
            var (apart, together) = left.Side == 0 ? (right, left) : (left, right);
            var parting = LastWhere(x => Side(x) == apart.Side, apart.X, together.X);
            yield return Math.Abs(parting - together.X) < 1e-2 * (right.X - left.X) ? together.X : parting;
        }
    }

    private static double LastWhere(Func<double, bool> holds, double from, double to)
    {
        for (var middle = (from + to) / 2; middle != from && middle != to && Math.Abs(to - from) > 1e-12; middle = (from + to) / 2)
        {
            (from, to) = holds(middle) ? (middle, to) : (from, middle);
        }

        return from;
    }

    /// <summary>Edges at least a sliver apart. One that the earth gives is kept rather than one that was solved for.</summary>
    private static double[] Merge(IEnumerable<double> given, IEnumerable<double> found, (double From, double To) sides, double sliver)
    {
        var edges = new SortedSet<double> { sides.From, sides.To };
        foreach (var x in given.Distinct().Concat(found).Where(x => x > sides.From && x < sides.To))
        {
            if (edges.GetViewBetween(x - sliver, x + sliver).Count == 0)
            {
                edges.Add(x);
            }
        }

        return [.. edges];
    }
}
