using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using EmCluster.Numerics;

namespace EmCluster.Lateral.Elements;

/// <summary>
/// One cell's part of the weak form, times iωμ₀, at eight wavenumbers k:
/// ∬ [(∂z a)² + (∂z u)² + (∂x u − k a)²]/μ + iωμ₀ [σ (a + ∂x φ)² + σ (u + k φ)² + σᵥ (∂z φ)²] dx dz.
/// The curl never sees φ, so galvanic fields lose no digits at low frequency. Since z is linear in η, every
/// integral is a short sum of products of one across the cell and one down it.
/// </summary>
internal sealed class ElementMatrix(MappedMesh mesh, Vector512<double> wavenumbers)
{
    private readonly ShapeFunctions shapes = mesh.Shapes;
    private readonly int count = mesh.Mesh.Degree + 1;
    private readonly Metric[] metrics = new Metric[mesh.Shapes.Points.Length];

    /// <summary>Where a shape function, given by its numbers in ξ and in η, is in a cell's list.</summary>
    public static int LocalIndex(int degree, Unknown unknown, int across, int down) =>
        ((int)unknown * (degree + 1) + across) * (degree + 1) + down;

    public static int LocalCount(int degree) => LocalIndex(degree, Unknown.A, degree, 0);

    /// <summary>Writes every entry of the matrix; <paramref name="positions"/> is negative for what is not an unknown.</summary>
    public void Write(int column, int row, int[] positions, FrontalMatrix front)
    {
        Measure(column, row);
        var material = MaterialOf(column, row);
        var target = new Target(front, positions);
        for (var i = 0; i < count; i++)
        {
            for (var j = 0; j < count; j++)
            {
                if (j <= i)
                {
                    WriteNodalPair(i, j, material, target);
                }

                if (i < count - 1)
                {
                    WriteEdgePair(i, j, material, target);
                }
            }
        }
    }

    /// <summary>Adds a tap's value for each shape function of its cell to a row of the border.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(in Tap tap, int[] positions, Span<ComplexVector> border)
    {
        Span<double> table = stackalloc double[6 * count];
        Span<double> Part(Span<double> all, int n) => all.Slice(n * count, count);
        shapes.Evaluate(tap.At.Xi, Part(table, 0), Part(table, 1), Part(table, 2));
        shapes.Evaluate(tap.At.Eta, Part(table, 3), Part(table, 4), Part(table, 5));
        var across = tap.Unknown == Unknown.A ? Part(table, 2)[..^1] : Part(table, tap.Operation == Operation.AlongRow ? 1 : 0);
        var down = Part(table, tap.Operation == Operation.Down ? 4 : 3);
        var weight = tap.Weight * tap.Operation switch
        {
            Operation.TimesWavenumber => wavenumbers,
            Operation.AlongRow => Vector512.Create(1 / mesh.Width(tap.At.Column)),
            Operation.Down => Vector512.Create(1 / tap.At.Height),
            _ => Vector512<double>.One,
        };
        for (var i = 0; i < across.Length; i++)
        {
            for (var m = 0; m < count; m++)
            {
                if (positions[Index(tap.Unknown, i) + m] is >= 0 and var position)
                {
                    border[position] += weight * (across[i] * down[m]);
                }
            }
        }
    }

    private int Index(Unknown unknown, int across) => LocalIndex(count - 1, unknown, across, 0);

    private void Measure(int column, int row)
    {
        var width = mesh.Width(column);
        for (var q = 0; q < metrics.Length; q++)
        {
            var top = mesh.Line(row, column, shapes.Outline[q], shapes.OutlineSlope[q]);
            var bottom = mesh.Line(row + 1, column, shapes.Outline[q], shapes.OutlineSlope[q]);
            metrics[q] = new(shapes.Weights[q] * width, 1 / width, mesh.Thickness(top.Z, bottom.Z), top.Slope, bottom.Slope - top.Slope);
        }
    }

    private Material MaterialOf(int column, int row)
    {
        var (medium, zeta, (sx, sz)) = (mesh.MediumOf(column, row), mesh.Air.Zeta, mesh.Stretch(column, row));
        var (reluctivity, level, upright) = (zeta / medium.Zeta, zeta * medium.Eta, zeta * medium.EtaVertical);
        ComplexVector Of(Complex value) => value;
        var squared = wavenumbers * wavenumbers;
        return new(
            new(Of(reluctivity * sz / sx), Of(reluctivity * sx / sz), Of(level * sx * sz)),
            new(Of(level * sz / sx), Of(upright * sx / sz), Of(level * sx * sz) * squared),
            Of(level * sx * sz) * wavenumbers,
            Of(reluctivity * sx * sz) * squared + Of(level * sx * sz),
            Of(-reluctivity * sz) * wavenumbers,
            Of(level * sz));
    }

    /// <summary>The entries among u and φ for two nodal functions of ξ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteNodalPair(int i, int j, in Material material, in Target target)
    {
        double mass = 0, upright = 0, level = 0, shear0 = 0, shear1 = 0, back0 = 0, back1 = 0, tilt0 = 0, tilt1 = 0, tilt2 = 0;
        for (var q = 0; q < metrics.Length; q++)
        {
            var (dx, perWidth, h, s0, s1) = metrics[q];
            var (ni, nj, di, dj) = (shapes.Nodal[q][i], shapes.Nodal[q][j], shapes.Slope[q][i] * perWidth, shapes.Slope[q][j] * perWidth);
            var thin = dx * ni * nj / h;
            (mass, upright, level) = (mass + dx * h * ni * nj, upright + thin, level + dx * h * di * dj);
            (shear0, shear1) = (shear0 + dx * s0 * di * nj, shear1 + dx * s1 * di * nj);
            (back0, back1) = (back0 + dx * s0 * ni * dj, back1 + dx * s1 * ni * dj);
            (tilt0, tilt1, tilt2) = (tilt0 + thin * s0 * s0, tilt1 + 2 * thin * s0 * s1, tilt2 + thin * s1 * s1);
        }

        var (ui, uj, phiI, phiJ) = (Index(Unknown.U, i), Index(Unknown.U, j), Index(Unknown.Phi, i), Index(Unknown.Phi, j));
        var (values, mixed0, mixed1) = (shapes.Mass, shapes.Mixed[0], shapes.Mixed[1]);
        var (stiff0, stiff1, stiff2) = (shapes.Stiffness[0], shapes.Stiffness[1], shapes.Stiffness[2]);
        for (var m = 0; m < count; m++)
        {
            for (var n = 0; n < count; n++)
            {
                var (mn, nm) = (m * count + n, n * count + m);
                var xx = level * values[mn] - shear0 * mixed0[mn] - shear1 * mixed1[mn] - back0 * mixed0[nm] - back1 * mixed1[nm]
                    + tilt0 * stiff0[mn] + tilt1 * stiff1[mn] + tilt2 * stiff2[mn];
                var (zz, plain) = (upright * stiff0[mn], mass * values[mn]);
                var cross = material.UPhi * plain;
                target.Set(ui + m, uj + n, material.U.Of(xx, zz, plain));
                target.Set(phiI + m, phiJ + n, material.Phi.Of(xx, zz, plain));
                target.Set(ui + m, phiJ + n, cross);
                target.Set(phiI + m, uj + n, cross);
            }
        }
    }

    /// <summary>The entries of a, with an edge function of ξ, against all three unknowns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteEdgePair(int i, int j, in Material material, in Target target)
    {
        double mass = 0, upright = 0, level = 0, shear0 = 0, shear1 = 0;
        for (var q = 0; q < metrics.Length; q++)
        {
            var (dx, perWidth, h, s0, s1) = metrics[q];
            var (edge, other, nodal) = (dx * shapes.Edge[q][i], shapes.Edge[q][j], shapes.Nodal[q][j]);
            (mass, upright) = (mass + edge * other * h, upright + edge * other / h);
            level += edge * h * shapes.Slope[q][j] * perWidth;
            (shear0, shear1) = (shear0 + edge * s0 * nodal, shear1 + edge * s1 * nodal);
        }

        var (ai, aj, uj, phiJ) = (Index(Unknown.A, i), Index(Unknown.A, j), Index(Unknown.U, j), Index(Unknown.Phi, j));
        var (values, mixed0, mixed1, stiff) = (shapes.Mass, shapes.Mixed[0], shapes.Mixed[1], shapes.Stiffness[0]);
        for (var m = 0; m < count; m++)
        {
            for (var n = 0; n < count; n++)
            {
                var mn = m * count + n;
                var gradient = level * values[mn] - shear0 * mixed0[mn] - shear1 * mixed1[mn];
                target.Set(ai + m, uj + n, material.AU * gradient);
                target.Set(ai + m, phiJ + n, material.APhi * gradient);
                if (j <= i)
                {
                    target.Set(ai + m, aj + n, material.U.Upright * (upright * stiff[mn]) + material.A * (mass * values[mn]));
                }
            }
        }
    }

    /// <summary>The cell at one point of quadrature across it, where z has the slope TopSlope + η·SlopeChange.</summary>
    private readonly record struct Metric(double Length, double PerWidth, double Height, double TopSlope, double SlopeChange);

    /// <summary>The factors on (∂x f)², (∂z f)² and f².</summary>
    private readonly struct Helmholtz(ComplexVector level, ComplexVector upright, ComplexVector mass)
    {
        public readonly ComplexVector Upright = upright;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public ComplexVector Of(double xx, double zz, double plain) => level * xx + Upright * zz + mass * plain;
    }

    private readonly record struct Material(
        Helmholtz U, Helmholtz Phi, ComplexVector UPhi, ComplexVector A, ComplexVector AU, ComplexVector APhi);

    private readonly ref struct Target(FrontalMatrix front, int[] positions)
    {
        private readonly Span<ComplexVector> entries = front.Entries;
        private readonly ReadOnlySpan<int> starts = front.Starts;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Set(int first, int second, ComplexVector value)
        {
            var (i, j) = (positions[first], positions[second]);
            if ((i | j) >= 0)
            {
                entries[starts[Math.Max(i, j)] + Math.Min(i, j)] = value;
            }
        }
    }
}
