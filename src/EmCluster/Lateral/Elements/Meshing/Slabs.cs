using EmCluster.Numerics;

namespace EmCluster.Lateral.Elements.Meshing;

/// <summary>A region's part of a slab, from its top down to the next stratum's.</summary>
internal readonly record struct Stratum(Curve Top, int Region);

/// <summary>An upright boundary between two regions.</summary>
internal sealed record Face(double X, double Top, double Bottom, int Left, int Right);

/// <summary>
/// A section cut into upright slabs wherever a boundary ends, bends or meets another, so that each slab is a plain stack of strata.
/// Whatever is hidden, cut off or in the air is gone from it.
/// </summary>
internal sealed class Slabs
{
    private readonly Section section;

    public Slabs(Section section, (double From, double To) sides)
    {
        this.section = section;
        (var lines, Edges) = Outlines.Of(section, sides);
        var (cells, blocks) = (section.Earth.Cells, section.Earth.Blocks);
        var linesIn = BySlab(lines.Select(line => (line.From, line.To)));
        var cellsIn = BySlab(cells.Select(cell => (cell.FromX, cell.ToX)));
        var blocksIn = BySlab(blocks.Select(block => (block.FromX, block.ToX)));
        Stacks = new Stratum[Edges.Length - 1][];
        for (var slab = 0; slab < Stacks.Length; slab++)
        {
            var x = (Edges[slab] + Edges[slab + 1]) / 2;
            cellsIn[slab].Sort((a, b) => cells[a].Top.CompareTo(cells[b].Top));
            Stacks[slab] = Stack(x, linesIn[slab].ConvertAll(line => lines[line].Curve), cellsIn[slab], blocksIn[slab]);
        }

        Boundaries = [.. Runs()];
        Faces = [.. Enumerable.Range(1, Stacks.Length - 1).SelectMany(FacesAt)];
    }

    /// <summary>The slabs' sides, ascending.</summary>
    public double[] Edges { get; }

    /// <summary>Each slab's strata, from the ground down.</summary>
    public Stratum[][] Stacks { get; }

    /// <summary>The boundaries between regions under the ground that are not upright.</summary>
    public Boundary[] Boundaries { get; }

    public Face[] Faces { get; }

    /// <summary>The stratum that holds a place; −1 above the ground.</summary>
    public static int StratumAt(Stratum[] stack, double x, double z)
    {
        var (above, below) = (-1, stack.Length);
        while (below - above > 1)
        {
            var middle = (above + below) / 2;
            (above, below) = stack[middle].Top.Z(x) <= z ? (middle, below) : (above, middle);
        }

        return above;
    }

    public static int RegionAt(Stratum[] stack, double x, double z) =>
        StratumAt(stack, x, z) is >= 0 and var stratum ? stack[stratum].Region : Section.Air;

    public Stratum[] StackAt(double x) => Stacks[Math.Clamp(Knots.Before(Edges, x), 0, Stacks.Length - 1)];

    /// <summary>The z, ascending and a few slivers apart, at which boundaries of either side reach an edge.</summary>
    public List<double> JunctionsAt(int edge)
    {
        var junctions = new List<double>();
        foreach (var z in Stacks[edge - 1].Concat(Stacks[edge]).Select(stratum => stratum.Top.Z(Edges[edge])).Order())
        {
            if (junctions.Count == 0 || z > junctions[^1] + 3 * section.Sliver)
            {
                junctions.Add(z);
            }
        }

        return junctions;
    }

    /// <summary>For each slab, the numbers of the ranges that hold its middle.</summary>
    private List<int>[] BySlab(IEnumerable<(double From, double To)> ranges)
    {
        double[] middles = [.. Edges.Zip(Edges.Skip(1), (left, right) => (left + right) / 2)];
        var members = Array.ConvertAll(middles, _ => new List<int>());
        foreach (var (number, range) in ranges.Index())
        {
            for (var slab = Knots.Before(middles, range.From) + 1; slab < middles.Length && middles[slab] <= range.To; slab++)
            {
                members[slab].Add(number);
            }
        }

        return members;
    }

    private Stratum[] Stack(double x, List<Curve> curves, List<int> cells, List<int> blocks)
    {
        var ground = section.Ground.Z(x);
        List<(double Z, int Rank)> levels = [(ground, 0)];
        foreach (var level in curves.Select((curve, rank) => (Z: curve.Z(x), Rank: rank)).Order())
        {
            if (level.Z > levels[^1].Z + section.Sliver)
            {
                levels.Add(level);
            }
            else if (level.Rank < levels[^1].Rank)
            {
                // Of lines that coincide, every slab must choose the same.
                levels[^1] = level;
            }
        }

        double[] cellTops = [.. cells.Select(cell => section.Earth.Cells[cell].Top)];
        var strata = new List<Stratum>();
        foreach (var (i, level) in levels.Index())
        {
            var z = i + 1 < levels.Count ? (level.Z + levels[i + 1].Z) / 2 : level.Z + 1;
            var block = blocks.FindLastIndex(number => section.Earth.Blocks[number].Contains(x, z));
            var cell = Knots.Before(cellTops, z - ground);
            var region = block >= 0 ? section.FirstBlock + blocks[block]
                : cell >= 0 && z - ground < section.Earth.Cells[cells[cell]].Bottom ? section.FirstCell + cells[cell]
                : section.LayerAt(x, z);
            if (strata.Count == 0 || strata[^1].Region != region)
            {
                strata.Add(new(curves[level.Rank], region));
            }
        }

        return [.. strata];
    }

    private List<Boundary> Runs()
    {
        var runs = new List<Boundary>();
        var latest = new Dictionary<Curve, int>();
        foreach (var (slab, stack) in Stacks.Index())
        {
            foreach (var (curve, _) in stack.Skip(1))
            {
                if (latest.TryGetValue(curve, out var run) && runs[run].To == Edges[slab])
                {
                    runs[run] = runs[run] with { To = Edges[slab + 1] };
                }
                else
                {
                    latest[curve] = runs.Count;
                    runs.Add(new(curve, Edges[slab], Edges[slab + 1]));
                }
            }
        }

        return runs;
    }

    private IEnumerable<Face> FacesAt(int edge)
    {
        var x = Edges[edge];
        var junctions = JunctionsAt(edge);
        foreach (var (top, bottom) in junctions.Zip(junctions.Skip(1).Append(double.PositiveInfinity)))
        {
            var z = double.IsFinite(bottom) ? (top + bottom) / 2 : top + 1;
            var face = new Face(x, top, bottom, RegionAt(Stacks[edge - 1], x, z), RegionAt(Stacks[edge], x, z));
            if (face.Left != face.Right)
            {
                yield return face;
            }
        }
    }
}
