using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using EmCluster.Numerics;

namespace EmCluster.Inversion.Engine;

/// <summary>
/// A sum over the rows of a sparse operator: weight · r² with r = row · m − centre, or for a blocky row weight · 2(√(r² + ε²) − ε),
/// which grows as 2|r|. It is built once, and then only read.
/// </summary>
internal sealed class Penalty
{
    private readonly List<(int Parameter, double Slope)> entries = [];
    private readonly List<Term> terms = [];

    public bool IsEmpty => terms.Count == 0;

    public bool IsBlocky { get; private set; }

    /// <summary>The greatest distance between two parameters of one row.</summary>
    public int Bandwidth { get; private set; }

    /// <summary>Adds a row. A <paramref name="rounding"/> ε above zero makes it blocky.</summary>
    public void Add(ReadOnlySpan<(int Parameter, double Slope)> row, double centre = 0, double weight = 1, double rounding = 0)
    {
        terms.Add(new(entries.Count, row.Length, centre, weight, rounding));
        entries.AddRange(row);
        IsBlocky |= rounding > 0;
        foreach (var first in row)
        {
            foreach (var second in row)
            {
                Bandwidth = Math.Max(Bandwidth, first.Parameter - second.Parameter);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Of(ReadOnlySpan<double> model)
    {
        var sum = 0.0;
        foreach (ref readonly var term in CollectionsMarshal.AsSpan(terms))
        {
            var miss = Product(term, model) - term.Centre;
            sum += term.Weight * (term.Rounding > 0 ? 2 * (double.Hypot(miss, term.Rounding) - term.Rounding) : miss * miss);
        }

        return sum;
    }

    /// <summary>
    /// Adds the penalty to the normal equations for a step from a model, and returns its value there. A blocky row
    /// enters as the parabola that lies above it and touches it at <paramref name="touching"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double AddTo(BandMatrix? matrix, Span<double> downhill, ReadOnlySpan<double> model, ReadOnlySpan<double> touching)
    {
        var value = 0.0;
        foreach (ref readonly var term in CollectionsMarshal.AsSpan(terms))
        {
            var weight = term.Weight;
            if (term.Rounding > 0)
            {
                var size = double.Hypot(Product(term, touching) - term.Centre, term.Rounding);
                value += weight * (size + term.Rounding * term.Rounding / size - 2 * term.Rounding);
                weight /= size;
            }

            var miss = Product(term, model) - term.Centre;
            value += weight * miss * miss;
            var row = RowOf(term);
            foreach (var (i, slope) in row)
            {
                downhill[i] -= weight * slope * miss;
                foreach (var (j, other) in row)
                {
                    if (j <= i && matrix is not null)
                    {
                        matrix[i, j] += weight * slope * other;
                    }
                }
            }
        }

        return value;
    }

    /// <summary>Adds the product of the normal matrix, of a penalty with no blocky rows, and a step.</summary>
    public void AddProduct(ReadOnlySpan<double> step, Span<double> sum)
    {
        foreach (var term in terms)
        {
            var change = term.Weight * Product(term, step);
            foreach (var (parameter, slope) in RowOf(term))
            {
                sum[parameter] += slope * change;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<(int Parameter, double Slope)> RowOf(in Term term) =>
        CollectionsMarshal.AsSpan(entries).Slice(term.Start, term.Length);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Product(in Term term, ReadOnlySpan<double> model)
    {
        var sum = 0.0;
        foreach (var (parameter, slope) in RowOf(term))
        {
            sum += slope * model[parameter];
        }

        return sum;
    }

    private readonly record struct Term(int Start, int Length, double Centre, double Weight, double Rounding);
}
