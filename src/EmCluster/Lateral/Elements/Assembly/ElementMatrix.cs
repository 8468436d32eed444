using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using EmCluster.Earth;
using EmCluster.Lateral.Elements.Meshing;
using EmCluster.Numerics;

namespace EmCluster.Lateral.Elements.Assembly;

/// <summary>
/// One element's part of the weak form, times iωμ₀, in eight lanes that differ in their wavenumber k or in their frequency:
/// ∬ [(∇ × A)² + (∇u − kA)²]/μ + iωμ₀ [σ (Ax + ∂x φ)² + σ (u + kφ)² + σᵥ (Az + ∂z φ)²] dx dz, with A and ∇ in the section.
/// The curl never sees φ, so galvanic fields lose no digits at low frequency. Since z is linear in η, every integral is a short sum of
/// products of one across the element and one down it. Not thread-safe.
/// </summary>
/// <param name="mesh">The elements.</param>
/// <param name="wavenumbers">Those of the lanes.</param>
/// <param name="media">The medium of each region, at one frequency or at that of each lane.</param>
/// <param name="absorbs">Whether coordinates turn complex outside the mesh's core.</param>
internal sealed class ElementMatrix(MappedMesh mesh, Vector512<double> wavenumbers, Medium[][] media, bool absorbs)
{
    private const int Count = Polynomials.MostDegree + 1;

    /// <summary>Outgoing waves die away under this factor on lengths; a steeper one would make decaying fields oscillate.</summary>
    public static readonly Complex Stretch = new(1, -0.7);

    private static readonly DownIntegrals[] Down = DownIntegrals.Table();

    private readonly AcrossIntegrals[] across = new AcrossIntegrals[Count * Count];

    /// <summary>
    /// For each pair of u, φ and A: the factors on the products of their vectors' x parts, of their z parts, and on the rest.
    /// </summary>
    private readonly ComplexVector[] factors = new ComplexVector[3 * 3 * 3];

    public MappedMesh Mesh => mesh;

    /// <summary>iωμ₀.</summary>
    public ComplexVector AirImpedivity { get; } = Lanes(media, regions => regions[Section.Air].Zeta);

    /// <summary>Writes the lower triangle for some of an element's shape functions.</summary>
    public void Write(Element element, ReadOnlySpan<Shape> shapes, FrontalMatrix front)
    {
        var region = element.Region;
        SetFactors(
            element,
            Lanes(media, regions => regions[Section.Air].Zeta / regions[region].Zeta),
            Lanes(media, regions => regions[region].Eta),
            Lanes(media, regions => regions[region].EtaVertical));
        WriteEntries(element, shapes, front);
    }

    /// <summary>Writes the part of the matrix that is in proportion to the conductivity, which leaves out displacement currents.</summary>
    public void WriteConduction(Element element, ReadOnlySpan<Shape> shapes, FrontalMatrix front)
    {
        var earth = mesh.Mesh.Section.Earth;
        var region = element.Region;
        var permittivity = region <= earth.Layers.Length ? earth.Layers[region - 1].Permittivity : 1;
        SetFactors(
            element,
            reluctivity: default,
            Lanes(media, regions => regions[region].Eta - permittivity * regions[Section.Air].Eta),
            Lanes(media, regions => regions[region].EtaVertical - permittivity * regions[Section.Air].Eta));
        WriteEntries(element, shapes, front);
    }

    /// <summary>Adds a tap's value for each of some shape functions of its element to a row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(in Tap tap, ReadOnlySpan<Shape> shapes, Span<ComplexVector> row)
    {
        var element = mesh.Mesh.Elements[tap.At.Element];
        Span<double> unused = stackalloc double[Count];
        Span<double> inXi = stackalloc double[element.Across + 1];
        Span<double> inEta = stackalloc double[element.Down + 1];
        var isAlong = (tap.Operation & Operation.AlongRow) != 0;
        var isDown = (tap.Operation & Operation.Down) != 0;
        Polynomials.Evaluate(tap.At.Xi, isAlong ? unused[..inXi.Length] : inXi, isAlong ? inXi : unused);
        Polynomials.Evaluate(tap.At.Eta, isDown ? unused[..inEta.Length] : inEta, isDown ? inEta : unused);
        var scale = tap.Weight / (isAlong ? element.Cell.Width : 1) / (isDown ? tap.At.Height : 1);
        var weight = scale * ((tap.Operation & Operation.TimesWavenumber) != 0 ? wavenumbers : Vector512<double>.One);
        for (var n = 0; n < shapes.Length; n++)
        {
            if (shapes[n].Unknown == tap.Unknown)
            {
                row[n] += weight * (inXi[shapes[n].I] * inEta[shapes[n].J]);
            }
        }
    }

    private static ComplexVector Lanes(Medium[][] media, Func<Medium[], Complex> value)
    {
        ComplexVector lanes = value(media[0]);
        for (var lane = 1; lane < media.Length; lane++)
        {
            lanes = lanes.With(lane, value(media[lane]));
        }

        return lanes;
    }

    private void SetFactors(Element element, ComplexVector reluctivity, ComplexVector admittivity, ComplexVector verticalAdmittivity)
    {
        var core = absorbs ? mesh.Mesh.Core : null;
        var sx = core?.HoldsAcross(element.Cell) == false ? Stretch : 1;
        var sz = core?.HoldsDown(element.Cell) == false ? Stretch : 1;
        var magneticX = reluctivity * (sz / sx);
        var magneticZ = reluctivity * (sx / sz);
        var electricX = AirImpedivity * admittivity * (sz / sx);
        var electricZ = AirImpedivity * verticalAdmittivity * (sx / sz);
        var electricY = AirImpedivity * admittivity * (sx * sz);
        var k = wavenumbers;
        void Set(Unknown first, Unknown second, params ReadOnlySpan<ComplexVector> three)
        {
            three.CopyTo(factors.AsSpan(9 * KindOf(first) + 3 * KindOf(second)));
            three.CopyTo(factors.AsSpan(9 * KindOf(second) + 3 * KindOf(first)));
        }

        Set(Unknown.U, Unknown.U, magneticX, magneticZ, electricY);
        Set(Unknown.U, Unknown.Phi, default, default, electricY * k);
        Set(Unknown.Phi, Unknown.Phi, electricX, electricZ, electricY * (k * k));
        Set(Unknown.U, Unknown.A, magneticX * -k, magneticZ * -k, default);
        Set(Unknown.Phi, Unknown.A, electricX, electricZ, default);
        Set(Unknown.A, Unknown.A, magneticX * (k * k) + electricX, magneticZ * (k * k) + electricZ, reluctivity * (1 / (sx * sz)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int KindOf(Unknown unknown) => Math.Min((int)unknown - 1, 2);

    /// <summary>
    /// The vector of a shape function is a·∇x + b·∇η, with a = Nᵢ′Nⱼ/width and b = NᵢNⱼ′. A scalar's gradient has both parts, and each part
    /// of A one. Its x component is a − slope·b/height, its z component b/height, and the curl of A is ±Nᵢ′Nⱼ′/(width·height).
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteEntries(Element element, ReadOnlySpan<Shape> shapes, FrontalMatrix front)
    {
        IntegrateAcross(element);
        Span<(double A, double B, int Kind, int I, int J)> parts = stackalloc (double, double, int, int, int)[shapes.Length];
        for (var n = 0; n < shapes.Length; n++)
        {
            var (unknown, i, j) = shapes[n];
            parts[n] = (unknown == Unknown.Down ? 0 : 1, unknown == Unknown.Across ? 0 : 1, KindOf(unknown), i, j);
        }

        for (var m = 0; m < parts.Length; m++)
        {
            var first = parts[m];
            var row = front.Row(m)[..(m + 1)];
            var inXi = across.AsSpan(first.I * Count, Count);
            var inEta = Down.AsSpan(first.J * Count, Count);
            for (var n = 0; n < row.Length; n++)
            {
                ref readonly var second = ref parts[n];
                ref readonly var x = ref inXi[second.I];
                ref readonly var z = ref inEta[second.J];
                var bothB = first.B * second.B;
                var level = first.A * second.A * x.Level * z.Mass
                    - first.A * second.B * (x.Shear0 * z.Mixed0 + x.Shear1 * z.Mixed1)
                    - first.B * second.A * (x.Back0 * z.Back0 + x.Back1 * z.Back1)
                    + bothB * (x.Tilt0 * z.Stiffness0 + x.Tilt1 * z.Stiffness1 + x.Tilt2 * z.Stiffness2);
                var upright = bothB * x.Upright * z.Stiffness0;
                var rest = first.Kind < 2 ? x.Mass * z.Mass : (first.A - first.B) * (second.A - second.B) * x.Curl * z.Stiffness0;
                var three = factors.AsSpan(9 * first.Kind + 3 * second.Kind, 3);
                var sum = ComplexVector.MultiplyAdd(three[1], Vector512.Create(upright), three[0] * level);
                row[n] = ComplexVector.MultiplyAdd(three[2], Vector512.Create(rest), sum);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void IntegrateAcross(Element element)
    {
        var count = element.Across + 1;
        var rule = GaussRule.Of(count + 1);
        var width = element.Cell.Width;
        Span<double> values = stackalloc double[count];
        Span<double> slopes = stackalloc double[count];
        across.AsSpan(0, count * Count).Clear();
        for (var q = 0; q < rule.Count; q++)
        {
            var xi = (1 + rule.Nodes[q]) / 2;
            var dx = width * rule.Weights[q] / 2;
            var (_, height, slope, bottomSlope) = mesh.Column(element, xi);
            var change = bottomSlope - slope;
            var perWidth = 1 / width;
            var perHeight = 1 / height;
            Polynomials.Evaluate(xi, values, slopes);
            for (var i = 0; i < count; i++)
            {
                for (var j = 0; j < count; j++)
                {
                    var plain = dx * values[i] * values[j];
                    var derived = dx * slopes[i] * slopes[j] * perWidth * perWidth;
                    var shear = dx * slopes[i] * values[j] * perWidth;
                    var back = dx * values[i] * slopes[j] * perWidth;
                    var thin = plain * perHeight;
                    ref var sums = ref across[i * Count + j];
                    sums.Mass += plain * height;
                    sums.Level += derived * height;
                    sums.Curl += derived * perHeight;
                    sums.Upright += thin;
                    sums.Shear0 += shear * slope;
                    sums.Shear1 += shear * change;
                    sums.Back0 += back * slope;
                    sums.Back1 += back * change;
                    sums.Tilt0 += thin * slope * slope;
                    sums.Tilt1 += 2 * thin * slope * change;
                    sums.Tilt2 += thin * change * change;
                }
            }
        }
    }

    /// <summary>
    /// Integrals over x of two polynomials in ξ. The slope is linear in η, and a digit is the power of η that a term goes with.
    /// </summary>
    private struct AcrossIntegrals
    {
        public double Mass, Level, Curl, Upright, Shear0, Shear1, Back0, Back1, Tilt0, Tilt1, Tilt2;
    }

    /// <summary>∫ ηⁿ dη of NᵢNⱼ (mass), NᵢNⱼ′ (mixed), Nᵢ′Nⱼ (back) and Nᵢ′Nⱼ′ (stiffness).</summary>
    private struct DownIntegrals
    {
        public double Mass, Mixed0, Mixed1, Back0, Back1, Stiffness0, Stiffness1, Stiffness2;

        public static DownIntegrals[] Table()
        {
            var table = new DownIntegrals[Count * Count];
            var rule = GaussRule.Of(Count + 1);
            var (values, slopes) = (new double[Count], new double[Count]);
            for (var q = 0; q < rule.Count; q++)
            {
                var eta = (1 + rule.Nodes[q]) / 2;
                var weight = rule.Weights[q] / 2;
                Polynomials.Evaluate(eta, values, slopes);
                for (var pair = 0; pair < table.Length; pair++)
                {
                    var (i, j) = Math.DivRem(pair, Count);
                    ref var sums = ref table[pair];
                    sums.Mass += weight * values[i] * values[j];
                    sums.Mixed0 += weight * values[i] * slopes[j];
                    sums.Mixed1 += weight * values[i] * slopes[j] * eta;
                    sums.Back0 += weight * slopes[i] * values[j];
                    sums.Back1 += weight * slopes[i] * values[j] * eta;
                    sums.Stiffness0 += weight * slopes[i] * slopes[j];
                    sums.Stiffness1 += weight * slopes[i] * slopes[j] * eta;
                    sums.Stiffness2 += weight * slopes[i] * slopes[j] * eta * eta;
                }
            }

            return table;
        }
    }
}
