namespace EmCluster.Sheets;

/// <summary>One set of nodes, with the transforms between values on it and amplitudes of the axis's modes.</summary>
internal sealed record AxisBasis(NodeSet Nodes, AxisTransform ToModes, AxisTransform ToNodes)
{
    /// <summary>From orthonormal vectors, one for each mode but the last, which is the constant.</summary>
    public static AxisBasis Of(NodeSet nodes, Func<int, int, double> vectors)
    {
        var (roots, length) = (Array.ConvertAll(nodes.Weights, Math.Sqrt), Math.Sqrt(nodes.Weights.Sum()));
        return new(
            nodes,
            new(nodes.Count, (mode, node) => Entry(node, mode) * roots[node]),
            new(nodes.Count, (node, mode) => Entry(node, mode) / roots[node]));

        double Entry(int node, int mode) => mode == nodes.Count - 1 ? roots[node] / length : vectors(node, mode);
    }
}

/// <summary>
/// The Fourier transform of a graded axis. The singular vectors of its derivative matrix take the place of cosines and sines,
/// and the singular values that of wavenumbers: d/dx turns a continuous mode into k times a broken one.
/// </summary>
internal sealed class MeshAxis
{
    public MeshAxis(AxisElement[] elements, CancellationToken cancel)
    {
        Elements = elements;
        var (lobatto, gauss) = (new NodeSet(elements, isContinuous: true), new NodeSet(elements, isContinuous: false));
        var derivative =
            from row in Enumerable.Range(0, gauss.Count)
            from term in lobatto.Basis(gauss.Positions[row], slope: true)
            select (row, term.Node, term.Weight * Math.Sqrt(gauss.Weights[row] / lobatto.Weights[term.Node]));
        var svd = new JacobiSvd(gauss.Count, derivative, 1e-12 / (elements[^1].To - elements[0].From), cancel);
        (Continuous, Broken) = (AxisBasis.Of(lobatto, svd.Right), AxisBasis.Of(gauss, svd.Left));
        Wavenumbers = new double[AxisTransform.Padded(gauss.Count)];
        for (var mode = 0; mode < gauss.Count - 1; mode++)
        {
            Wavenumbers[mode] = svd.Value(mode);
        }
    }

    public AxisElement[] Elements { get; }

    public AxisBasis Continuous { get; }

    public AxisBasis Broken { get; }

    /// <summary>Descending, and padded with zeros to whole vectors.</summary>
    public double[] Wavenumbers { get; }

    public int Size => Wavenumbers.Length;
}
