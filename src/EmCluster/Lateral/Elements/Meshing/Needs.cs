namespace EmCluster.Lateral.Elements.Meshing;

/// <summary>A place in the section, and the size that elements should have there.</summary>
/// <param name="X">Its x.</param>
/// <param name="Z">Its z.</param>
/// <param name="Width">Their width.</param>
/// <param name="Height">Their height.</param>
/// <param name="Growth">How much those grow per unit of distance, across the strike and down added up.</param>
internal sealed record Seed(double X, double Z, double Width, double Height, double Growth)
{
    /// <summary>Where it ends, if it is an upright line.</summary>
    public double Bottom { get; init; } = Z;

    /// <summary>Whether the elements round it must have it for a corner.</summary>
    public bool IsCorner { get; init; }

    /// <summary>Whether a source or a receiver is there.</summary>
    public bool IsSite { get; init; }

    /// <summary>Those that can still be the strictest somewhere in a cell.</summary>
    public static Seed[] Relevant(Seed[] seeds, Cell cell, double near)
    {
        var (width, height) = (double.PositiveInfinity, double.PositiveInfinity);
        foreach (var seed in seeds)
        {
            var across = Math.Max(seed.X - cell.Left.X, cell.Right.X - seed.X);
            var down = Math.Max(0, Math.Max(seed.Z - cell.Highest, cell.Lowest - seed.Bottom));
            width = Math.Min(width, seed.Width + seed.Growth * (across + down));
            height = Math.Min(height, seed.Height + seed.Growth * (across + down));
        }

        return Array.FindAll(seeds, seed =>
        {
            var across = Math.Max(0, Math.Max(cell.Left.X - seed.X, seed.X - cell.Right.X));
            var down = Math.Max(0, Math.Max(cell.Highest - seed.Bottom, seed.Z - cell.Lowest));
            var grown = seed.Growth * (across + down);
            return seed.Width + grown < width || seed.Height + grown < height || ((seed.IsCorner || seed.IsSite) && across + down <= near);
        });
    }
}

/// <summary>
/// What is asked of one cell: limits along its width and down its height, each from 0, and the corners that it must have.
/// </summary>
internal sealed class Needs
{
    private readonly Cell cell;
    private readonly Seed[] seeds;

    public Needs(Cell cell, Seed[] seeds, double near)
    {
        this.cell = cell;
        this.seeds = seeds;
        foreach (var seed in seeds)
        {
            var x = Math.Clamp(seed.X, cell.Left.X, cell.Right.X);
            var position = cell.PositionOf(x, Math.Clamp(cell.MiddleZ, seed.Z, seed.Bottom));
            var beside = Math.Abs(seed.X - x);
            var beyond = Math.Max(0, Math.Max(-position, position - cell.Height));
            Across.Add(new(seed.X - cell.Left.X, seed.Width + seed.Growth * beyond, seed.Growth));
            Down.Add(new(position, seed.Height + seed.Growth * beside, seed.Growth));
            if (beside > 0 || beyond > near)
            {
                continue;
            }

            IsRead |= seed.IsSite;
            if (seed.IsCorner && x > cell.Left.X && x < cell.Right.X)
            {
                HasCornerInside = true;
            }
            else if (seed.IsCorner)
            {
                var inside = x == cell.Left.X
                    ? cell.Left.Between(cell.TopLeft, cell.BottomLeft)
                    : cell.Right.Between(cell.TopRight, cell.BottomRight);
                CornersOnSides.AddRange(inside.Where(vertex => vertex.IsOnBoundary && Math.Abs(vertex.Z - seed.Z) <= near));
            }
        }
    }

    public List<SizeLimit> Across { get; } = [];

    public List<SizeLimit> Down { get; } = [];

    /// <summary>Whether a source or a receiver touches the cell.</summary>
    public bool IsRead { get; }

    /// <summary>Whether a corner lies between the cell's sides.</summary>
    public bool HasCornerInside { get; }

    /// <summary>The corners that lie within its left or its right side.</summary>
    public List<Vertex> CornersOnSides { get; } = [];

    /// <summary>How many elements it should be across; a steep top or bottom is longer than the cell is wide.</summary>
    public double CountAcross() =>
        Math.Max(
            Count(Across, cell.Width), Math.Max(CountAlong(cell.TopLeft, cell.TopRight), CountAlong(cell.BottomLeft, cell.BottomRight)));

    public double CountDown() => Count(Down, cell.Height);

    /// <summary>How many elements a side should be down its drop, if that is more than its width.</summary>
    private double CountAlong(Vertex left, Vertex right)
    {
        var (top, bottom) = left.Z < right.Z ? (left, right) : (right, left);
        var drop = bottom.Z - top.Z;
        SizeLimit LimitOf(Seed seed)
        {
            var x = double.Lerp(top.X, bottom.X, Math.Clamp((seed.Z - top.Z) / drop, 0, 1));
            return new(seed.Z - top.Z, seed.Height + seed.Growth * Math.Abs(seed.X - x), seed.Growth);
        }

        return drop > cell.Width ? Count([.. seeds.Select(LimitOf)], drop) : 0;
    }

    /// <summary>About the integral of 1/size: the strictest limit's own, or the midpoint rule's where several take turns.</summary>
    private static double Count(List<SizeLimit> limits, double length)
    {
        const int Samples = 4;
        Span<double> sizes = stackalloc double[Samples];
        sizes.Fill(double.PositiveInfinity);
        var strictest = 0.0;
        foreach (var limit in limits)
        {
            var mayBeStricter = length > strictest * limit.At(Math.Clamp(limit.Position, 0, length));
            strictest = mayBeStricter ? Math.Max(strictest, limit.Count(length)) : strictest;
            for (var i = 0; i < Samples; i++)
            {
                sizes[i] = Math.Min(sizes[i], limit.At((i + 0.5) * length / Samples));
            }
        }

        var sampled = 0.0;
        foreach (var size in sizes)
        {
            sampled += length / Samples / size;
        }

        // A sample right on a sharp limit would count it far too much.
        return Math.Clamp(sampled, strictest, 2 * strictest);
    }
}
