using System.Buffers;
using System.Runtime.CompilerServices;
using EmCluster.Lateral.Elements.Assembly;
using EmCluster.Lateral.Elements.Meshing;
using EmCluster.Numerics;

namespace EmCluster.Lateral.Elements.Solving;

/// <summary>
/// Some elements, and the front in which the unknowns that only they have are eliminated. It is one element, or two patches joined, or
/// one element's rim as the mesh's unknowns where the two are not the same.
/// </summary>
internal sealed class Patch
{
    /// <summary>Its place in the order of elimination.</summary>
    public required int Number { get; init; }

    /// <summary>The front's unknowns, ascending.</summary>
    public required int[] Unknowns { get; init; }

    /// <summary>How many of them are eliminated here.</summary>
    public required int Pivots { get; init; }

    public Patch[] Parts { get; init; } = [];

    /// <summary>For one element, that element.</summary>
    public Element? Element { get; init; }

    /// <summary>For one element, the shape function of each unknown.</summary>
    public Shape[] Shapes { get; init; } = [];

    /// <summary>With one part, for each unknown the places on the part's rim that it has a share in.</summary>
    public (int Place, double Weight)[][] Shares { get; init; } = [];

    /// <summary>The unknowns that are left.</summary>
    public ReadOnlySpan<int> Rim => Unknowns.AsSpan(Pivots);

    /// <summary>It and all below it, each after its parts.</summary>
    public List<Patch> All()
    {
        var all = new List<Patch>();
        void Add(Patch patch)
        {
            Array.ForEach(patch.Parts, Add);
            all.Add(patch);
        }

        Add(this);
        return all;
    }
}

/// <summary>Orders the elimination of a mesh's unknowns by its <see cref="Agglomeration"/>.</summary>
internal sealed class EliminationTree
{
    private readonly Mesh mesh;
    private readonly Unknowns unknowns;
    private readonly List<(Shape Shape, Tie[] Ties)>[] rims;
    private readonly int[] firstOfGroup;
    private int nextUnknown;
    private int nextPatch;

    private EliminationTree(Mesh mesh, Unknowns unknowns)
    {
        this.mesh = mesh;
        this.unknowns = unknowns;
        rims = Array.ConvertAll(mesh.Elements, unknowns.OnSides);
        firstOfGroup = new int[unknowns.Groups];
    }

    public static Patch Of(Mesh mesh, Unknowns unknowns)
    {
        var tree = new EliminationTree(mesh, unknowns);
        var groups =
            Array.ConvertAll(tree.rims, rim => rim.SelectMany(shape => shape.Ties).Select(tie => tie.Group).Distinct().Order().ToArray());
        var root = Agglomeration.Of(mesh, groups, [.. Enumerable.Range(0, unknowns.Groups).Select(unknowns.SizeOf)]);
        tree.Number(root);
        return tree.Build(root);
    }

    /// <summary>The complex multiplications that a tree's eliminations take in each lane.</summary>
    public static double Work(Patch root) =>
        root.All().Sum(patch => (Math.Pow(patch.Unknowns.Length, 3) - Math.Pow(patch.Rim.Length, 3)) / 6);

    /// <summary>About the memory that a tree's fronts take at once: the largest, and two parts nearly as large.</summary>
    public static double Bytes(Patch root) =>
        2.5 * Unsafe.SizeOf<ComplexVector>() * root.All().Max(patch => FrontalMatrix.Length(patch.Unknowns.Length, border: 0));

    /// <summary>The numbers in either of two ascending lists.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int[] Union(ReadOnlySpan<int> first, ReadOnlySpan<int> second)
    {
        var union = ArrayPool<int>.Shared.Rent(first.Length + second.Length);
        var (i, j, count) = (0, 0, 0);
        while (i < first.Length || j < second.Length)
        {
            var least = j == second.Length || (i < first.Length && first[i] <= second[j]) ? first[i] : second[j];
            i += i < first.Length && first[i] == least ? 1 : 0;
            j += j < second.Length && second[j] == least ? 1 : 0;
            union[count++] = least;
        }

        var exact = union[..count];
        ArrayPool<int>.Shared.Return(union);
        return exact;
    }

    private void Number(Agglomerate node)
    {
        Array.ForEach(node.Parts, Number);
        foreach (var group in node.Enclosed)
        {
            firstOfGroup[group] = nextUnknown;
            nextUnknown += unknowns.SizeOf(group);
        }

        node.End = nextUnknown;
    }

    private Patch Build(Agglomerate node)
    {
        if (node.Parts is not [var first, var second])
        {
            return Leaf(mesh.Elements[node.Number], node.End);
        }

        Patch[] parts = [Build(first), Build(second)];
        var union = Union(parts[0].Rim, parts[1].Rim);
        return new() { Number = nextPatch++, Unknowns = union, Pivots = union.Count(unknown => unknown < node.End), Parts = parts };
    }

    private Patch Leaf(Element element, int end)
    {
        int NumberOf(Tie tie) => firstOfGroup[tie.Group] + tie.Place;
        Shape[] inside = [.. unknowns.Inside(element)];
        var rim = rims[element.Cell.Number];
        rim.Sort((a, b) => (NumberOf(a.Ties[0]), a.Shape.I, a.Shape.J).CompareTo((NumberOf(b.Ties[0]), b.Shape.I, b.Shape.J)));
        int[] touched = [.. rim.SelectMany(shape => shape.Ties).Select(NumberOf).Distinct().Order()];
        var enclosed = touched.Count(unknown => unknown < end);
        var isPlain = touched.Length == rim.Count && rim.TrueForAll(shape => shape.Ties is [{ Weight: 1 }]);

        // No other patch sees the unknowns inside an element, or its own shape functions, so those need no numbers.
        var own = new Patch
        {
            Number = nextPatch++,
            Unknowns = [.. new int[inside.Length], .. isPlain ? touched : new int[rim.Count]],
            Pivots = inside.Length + (isPlain ? enclosed : 0),
            Element = element,
            Shapes = [.. inside, .. rim.Select(shape => shape.Shape)],
        };
        if (isPlain)
        {
            return own;
        }

        var shares = rim.SelectMany((shape, place) => shape.Ties.Select(tie => (Unknown: NumberOf(tie), Share: (place, tie.Weight))))
            .ToLookup(entry => entry.Unknown, entry => entry.Share);
        return new()
        {
            Number = nextPatch++,
            Unknowns = touched,
            Pivots = enclosed,
            Parts = [own],
            Shares = Array.ConvertAll(touched, unknown => shares[unknown].ToArray()),
        };
    }
}
