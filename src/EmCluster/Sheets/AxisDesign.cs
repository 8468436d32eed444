namespace EmCluster.Sheets;

/// <summary>A place on an axis and a length that belongs to it, both in m.</summary>
internal readonly record struct Focus(double At, double Length);

/// <summary>How fine a mesh is.</summary>
/// <param name="Level">Each level raises the degree by one, and at least halves the cells at edges.</param>
/// <param name="CoarsestCell">The widest that merged cells of a grid may become, in m.</param>
internal readonly record struct Fineness(int Level, double CoarsestCell = double.PositiveInfinity)
{
    public const int MostNodes = 1400;

    public int Degree => Level + 2;

    /// <summary>Whether the mesh is coarsened until it fits <see cref="Budget"/>, so that there are always levels to compare.</summary>
    public bool MustFit => Level <= 2 && double.IsInfinity(CoarsestCell);

    public int Budget => MostNodes >> Math.Max(0, 2 - Level);
}

/// <summary>
/// Lays elements along one axis. A few edges are each met by elements that shrink geometrically. Many, as in a grid, give the
/// report's nested scales: cells are whole near the stations and merge further out, each scale behind a buffer of finer cells.
/// </summary>
/// <param name="edges">The sheet's edges, ascending, each with its distance from the nearest station or source.</param>
/// <param name="foci">Stations and sources, each with the size of element that it needs.</param>
/// <param name="boundaryLayer">The thinnest layer that may form at an edge and rule the current through it, in m.</param>
internal sealed class AxisDesign(Focus[] edges, Focus[] foci, double boundaryLayer)
{
    private const int FewEdges = 40;

    /// <summary>Each element is about exp of this times its neighbour.</summary>
    private const double Growth = 1.1;

    /// <summary>At level 0, a merged cell lies this many of its own widths from any station.</summary>
    private const double Buffer = 6;

    /// <summary>One node for an axis along which nothing varies.</summary>
    public static AxisElement[] Uniform { get; } = [new(-1e9, 1e9, 1)];

    public bool IsNested => edges.Length > FewEdges;

    public (double From, double To) Hull { get; } = (edges.Concat(foci).Min(focus => focus.At), edges.Concat(foci).Max(focus => focus.At));

    /// <summary>The elements out to <paramref name="padding"/> beyond the hull, of lower degree past <paramref name="near"/>.</summary>
    public AxisElement[] Elements(Fineness fineness, double near, double padding)
    {
        for (var least = 0.0; ; least = Math.Max(1.2 * least, 1e-7 * (Hull.To - Hull.From)))
        {
            var elements = Elements(fineness, least, near, padding);
            if (!fineness.MustFit || elements.Sum(element => element.Degree) <= fineness.Budget || least >= Hull.To - Hull.From)
            {
                return elements;
            }
        }
    }

    /// <summary>The foci, ascending, each no larger than its neighbours allow.</summary>
    private static (double[] At, double[] Size) Envelope(IEnumerable<Focus> all)
    {
        var sorted = all.OrderBy(focus => focus.At).ToArray();
        var (at, size) = (Array.ConvertAll(sorted, focus => focus.At), Array.ConvertAll(sorted, focus => focus.Length));
        for (var i = 1; i < at.Length; i++)
        {
            size[i] = Math.Min(size[i], size[i - 1] + Growth * (at[i] - at[i - 1]));
        }

        for (var i = at.Length - 2; i >= 0; i--)
        {
            size[i] = Math.Min(size[i], size[i + 1] + Growth * (at[i + 1] - at[i]));
        }

        return (at, size);
    }

    /// <summary>The ends of the elements that fill an interval, each about as long as the size wanted where it is.</summary>
    private static double[] Divide(double from, double to, Func<double, double> size)
    {
        const int Steps = 8;
        List<double> marks = [from];
        while (marks[^1] < to)
        {
            marks.Add(Math.Max(marks[^1] + size(marks[^1]) / Steps, Math.BitIncrement(marks[^1])));
        }

        var total = marks.Count - 2 + (to - marks[^2]) / (marks[^1] - marks[^2]);
        var count = Math.Max(1, (int)Math.Ceiling(total / Steps - 0.1));
        var inner = Enumerable.Range(1, count - 1).Select(i => total * i / count);
        return [from, .. inner.Select(t => double.Lerp(marks[(int)t], marks[(int)t + 1], t % 1)), to];
    }

    private AxisElement[] Elements(Fineness fineness, double least, double near, double padding)
    {
        var (degree, kept) = (fineness.Degree, IsNested ? Nested(fineness, least) : Graded(fineness, least));
        var (at, sizes) = Envelope(kept.Concat(foci.Select(focus => focus with { Length = Math.Max(focus.Length, degree * least) })));
        Focus[] stops = [new(Hull.From - padding, 0), .. kept, new(Hull.To + padding, 0)];
        var elements = new List<AxisElement>();
        foreach (var (start, end) in stops.Zip(stops.Skip(1)))
        {
            var ends = Divide(start.At, end.At, Size);
            foreach (var (from, to) in ends.Zip(ends.Skip(1)))
            {
                var wanted = IsNested && ends.Length == 2 ? (to - from) / Math.Min(start.Length, end.Length) * degree + 1e-6
                    : to < Hull.From - near || from > Hull.To + near ? Math.Max(2, degree - 2)
                    : degree;
                elements.Add(new(from, to, (int)Math.Clamp(wanted, 1, degree)));
            }
        }

        return [.. elements];

        double Size(double x)
        {
            var found = Array.BinarySearch(at, x);
            var (before, after) = found >= 0 ? (found, found) : (Math.Max(~found - 1, 0), Math.Min(~found, at.Length - 1));
            return Math.Min(sizes[before] + Growth * Math.Abs(x - at[before]), sizes[after] + Growth * Math.Abs(x - at[after]));
        }
    }

    /// <summary>Every edge, with an element that is a share of its least length: to a station, to the next edge, or of its layer.</summary>
    private List<Focus> Graded(Fineness fineness, double least) => [.. edges.Select((edge, i) =>
    {
        var scale = Math.Min(Math.Min(edge.Length, 4 * boundaryLayer), Math.Min(Gap(i - 1), Gap(i)));
        return edge with { Length = Math.Max(0.4 * Math.Pow(3, -fineness.Level) * scale, fineness.Degree * least) };
    })];

    /// <summary>The edges that are left when cells merge up to a share of their distance from the stations.</summary>
    private List<Focus> Nested(Fineness fineness, double least)
    {
        var kept = new List<Focus>();
        foreach (var (i, edge) in edges.Index())
        {
            var cell = Math.Max(least, Math.Min(Math.ScaleB(edge.Length / Buffer, -fineness.Level), fineness.CoarsestCell));
            if (i == 0 || Math.Max(edge.At - kept[^1].At, Gap(i)) >= cell * (1 - 1e-9))
            {
                kept.Add(edge with { Length = fineness.Degree * cell });
            }
        }

        return kept;
    }

    private double Gap(int after) =>
        after >= 0 && after < edges.Length - 1 ? edges[after + 1].At - edges[after].At : double.PositiveInfinity;
}
