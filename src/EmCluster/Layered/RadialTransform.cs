using System.Numerics;
using System.Runtime.Intrinsics;

namespace EmCluster.Layered;

/// <summary>What a table of transforms is for.</summary>
/// <param name="Element">The piece of the source.</param>
/// <param name="SourceZ">Its depth, in m.</param>
/// <param name="ReceiverZ">The receiver's depth, in m.</param>
/// <param name="Endless">Whether the element is repeated all along y, which turns Hankel transforms into Fourier ones.</param>
internal readonly record struct TableKey(Element Element, double SourceZ, double ReceiverZ, bool Endless = false)
{
    public double VerticalDistance => Math.Abs(ReceiverZ - SourceZ);
}

/// <summary>The four transforms at one offset, as re, im pairs, and the error of each.</summary>
internal readonly record struct Transforms(Vector512<double> Values, Vector256<double> Errors)
{
    public static Vector512<double> Pack(Complex a0, Complex a1, Complex b0, Complex b1) =>
        Vector512.Create(a0.Real, a0.Imaginary, a1.Real, a1.Imaginary, b0.Real, b0.Imaginary, b1.Real, b1.Imaginary);

    /// <summary>The magnitudes of a pack's four complex numbers.</summary>
    public static Vector256<double> Magnitudes(Vector512<double> pack)
    {
        var squares = Vector512.Shuffle(pack * pack, Vector512.Create(0, 2, 4, 6, 1, 3, 5, 7));
        return Vector256.Sqrt(squares.GetLower() + squares.GetUpper());
    }
}

/// <summary>
/// Takes an element's <see cref="Kernels"/> to space, at offsets evenly spaced in ln r: (1/2π) ∫ f B(λr) λ dλ with B = J0 or
/// J1(x)/x, or for an endless element (1/π) ∫ f B(λr) dλ with B = cos x or sin x / x.
/// </summary>
internal interface IRadialTransform : IDisposable
{
    /// <summary>The spacing of the nodes in ln r.</summary>
    double Step { get; }

    /// <summary>The transforms at r = exp(<paramref name="node"/> · <see cref="Step"/>).</summary>
    Transforms At(int node);
}
