using EmCluster.Lateral.Elements.Meshing;

namespace EmCluster.Lateral.Elements.Assembly;

/// <summary>The unknown functions. For fields ∝ exp(iky), E = A + ∇φ, and i·u is A's component along the strike.</summary>
[Flags]
internal enum Unknown
{
    U = 1,
    Phi = 2,

    /// <summary>The part Nᵢ′(ξ) Nⱼ(η) ∇ξ of A in the section.</summary>
    Across = 4,

    /// <summary>The part Nᵢ(ξ) Nⱼ′(η) ∇η.</summary>
    Down = 8,

    A = Across | Down,
}

/// <summary>A shape function of an element, by the numbers of its <see cref="Polynomials"/> in ξ and in η.</summary>
internal readonly record struct Shape(Unknown Unknown, int I, int J);

/// <summary>A share of an unknown of the mesh, which is the one at some place in the group of a vertex or an edge.</summary>
internal readonly record struct Tie(int Group, int Place, double Weight);

/// <summary>
/// The unknowns of a mesh, and what each element's shape functions are in terms of them. A is Nédélec's element less all gradients, which
/// φ carries (Schöberl and Zaglmayr 2005, COMPEL 24, 374): so an edge holds at most its circulation, and not even that if it runs
/// straight down from a vertex that does not hang. All unknowns vanish on the bottom, and φ on the sides, so that a plane wave of either
/// polarization runs out level.
/// </summary>
internal sealed class Unknowns
{
    private readonly Mesh mesh;
    private readonly Unknown kinds;
    private readonly bool airConducts;

    /// <summary>For each group, how many unknowns of u, of φ and of A it has, in that order.</summary>
    private readonly (int U, int Phi, int A)[] counts;

    private readonly Dictionary<Vertex, Tie[]> hanging = [];

    public Unknowns(Mesh mesh, Unknown kinds, bool airConducts)
    {
        this.mesh = mesh;
        this.kinds = kinds;
        this.airConducts = airConducts;
        var conducting = mesh.Elements.Where(Conducts).SelectMany(element => element.Cell.Corners).ToHashSet();
        counts =
        [
            .. mesh.Vertices.Select(vertex => Count(vertex, vertex, 1, conducting.Contains(vertex), hasCirculation: false)),
            .. mesh.Edges.Select(edge => Count(
                edge.Start,
                edge.End,
                edge.Degree - 1,
                edge.Before.Concat(edge.After).Any(cell => Conducts(mesh.Elements[cell.Number])),
                hasCirculation: edge.Cut is Floor || edge.Start.HangsOn is not null)),
        ];
    }

    public int Groups => counts.Length;

    public int SizeOf(int group) => counts[group].U + counts[group].Phi + counts[group].A;

    /// <summary>The shape functions that vanish on an element's sides.</summary>
    public IEnumerable<Shape> Inside(Element element)
    {
        for (var i = 1; i <= element.Across; i++)
        {
            for (var j = 1; j <= element.Down; j++)
            {
                foreach (var scalar in i > 1 && j > 1 ? ScalarsIn(element) : [])
                {
                    yield return new(scalar, i, j);
                }

                if (kinds.HasFlag(Unknown.A) && i + j > 2)
                {
                    yield return new(j > 1 ? Unknown.Across : Unknown.Down, i, j);
                }
            }
        }
    }

    /// <summary>The other shape functions that are not zero, each with its ties.</summary>
    public List<(Shape Shape, Tie[] Ties)> OnSides(Element element)
    {
        var shapes = new List<(Shape Shape, Tie[] Ties)>();
        var scalars = ScalarsIn(element);
        void AddScalars(int i, int j, Tie[] ties)
        {
            foreach (var scalar in scalars)
            {
                shapes.Add((new(scalar, i, j), Placed(scalar, ties)));
            }
        }

        foreach (var (corner, vertex) in element.Cell.Corners.Index())
        {
            AddScalars(corner % 2, corner / 2, ValueAt(vertex));
        }

        foreach (var (side, edge) in element.Edges.Index().Where(entry => entry.Item is not null))
        {
            var (_, start, end) = Edge.SideOf(element.Cell, side);
            var (from, to) = (edge!.ShareAt(start), edge.ShareAt(end));
            var isFloor = side < 2;
            var group = GroupOf(edge);
            var restricted = from == 0 && to == 1 ? null : Polynomials.Restrict(edge.Degree, from, to);
            for (var n = 2; n <= edge.Degree; n++)
            {
                Tie[] ties = restricted is null
                    ? [new(group, n - 2, 1)]
                    : [.. Enumerable.Range(n, edge.Degree - n + 1).Select(m => new Tie(group, m - 2, restricted[m][n]))];
                AddScalars(isFloor ? n : side % 2, isFloor ? side % 2 : n, ties);
            }

            if (counts[group].A > 0)
            {
                Shape circulation = isFloor ? new(Unknown.Across, 1, side % 2) : new(Unknown.Down, side % 2, 1);
                shapes.Add((circulation, [new(group, counts[group].U + counts[group].Phi, to - from)]));
            }
        }

        shapes.RemoveAll(shape => shape.Ties.Length == 0);
        return shapes;
    }

    private bool Conducts(Element element) => airConducts || !element.Cell.IsAir;

    private Unknown[] ScalarsIn(Element element) => (kinds.HasFlag(Unknown.U), kinds.HasFlag(Unknown.Phi) && Conducts(element)) switch
    {
        (true, true) => [Unknown.U, Unknown.Phi],
        (true, false) => [Unknown.U],
        (false, true) => [Unknown.Phi],
        _ => [],
    };

    private int GroupOf(Edge edge) => mesh.Vertices.Length + edge.Number;

    private (int U, int Phi, int A) Count(Vertex start, Vertex end, int scalars, bool conducts, bool hasCirculation)
    {
        var whole = mesh.Whole;
        var isOnBottom = start.Z == whole.BottomLeft.Z;
        var isOnSide = start.X == end.X && (start.X == whole.Left.X || start.X == whole.Right.X);
        return isOnBottom ? default : (
            kinds.HasFlag(Unknown.U) ? scalars : 0,
            kinds.HasFlag(Unknown.Phi) && conducts && !isOnSide ? scalars : 0,
            kinds.HasFlag(Unknown.A) && hasCirculation ? 1 : 0);
    }

    /// <summary>Ties of any scalar, as those of u or of φ.</summary>
    private Tie[] Placed(Unknown scalar, Tie[] ties) => scalar == Unknown.U
        ? Array.FindAll(ties, tie => counts[tie.Group].U > 0)
        : Array.ConvertAll(
            Array.FindAll(ties, tie => counts[tie.Group].Phi > 0), tie => tie with { Place = tie.Place + counts[tie.Group].U });

    private Tie[] ValueAt(Vertex vertex)
    {
        if (vertex.HangsOn is not { } edge)
        {
            return [new(vertex.Number, 0, 1)];
        }

        if (!hanging.TryGetValue(vertex, out var ties))
        {
            var values = new double[edge.Degree + 1];
            Polynomials.Evaluate(edge.ShareAt(vertex), values, new double[edge.Degree + 1]);
            var ends = ValueAt(edge.Start).Select(tie => tie with { Weight = values[0] * tie.Weight })
                .Concat(ValueAt(edge.End).Select(tie => tie with { Weight = values[1] * tie.Weight }))
                .AggregateBy(tie => (tie.Group, tie.Place), 0.0, (sum, tie) => sum + tie.Weight)
                .Select(sum => new Tie(sum.Key.Group, sum.Key.Place, sum.Value));
            hanging[vertex] = ties = [.. ends, .. values.Skip(2).Select((value, place) => new Tie(GroupOf(edge), place, value))];
        }

        return ties;
    }
}
