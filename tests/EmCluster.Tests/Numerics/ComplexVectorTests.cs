using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using CsCheck;
using EmCluster.Numerics;

namespace EmCluster.Tests.Numerics;

public class ComplexVectorTests
{
    private static readonly Gen<Complex[]> Wide =
        Gen.Select(Gen.Double[-60, 60], Gen.Double[-3.14, 3.14], (exponent, angle) =>
            Complex.FromPolarCoordinates(Math.Pow(10, exponent), angle)).Array[8];

    [Fact]
    public void Arithmetic_matches_the_scalar_type() => Gen.Select(Wide, Wide).Sample(
        (a, b) =>
        {
            AssertLanes(i => a[i] * b[i], Vector(a) * Vector(b));
            AssertLanes(i => a[i] / b[i], Vector(a) / Vector(b));
            AssertLanes(i => Complex.Sqrt(a[i]), ComplexVector.Sqrt(Vector(a)));
            AssertLanes(i => 3 * a[i] * b[i], ComplexVector.MultiplyAdd(Vector(a), Vector(b), Vector(a) * Vector(b) * 2));
            AssertLanes(i => Complex.ImaginaryOne * a[i], Vector(a).TimesI());
        },
        seed: "0N0XIzNsQ0O2",
        threads: 1);

    [Fact]
    public void The_exponential_matches_the_scalar_one() =>
        Gen.Select(Gen.Double[-190, 50], Gen.Double[-1000, 1000], (re, im) => new Complex(re, im)).Array[8]
            .Sample(z => AssertLanes(i => Complex.Exp(z[i]), ComplexVector.Exp(Vector(z))), seed: "0N0XIzNsQ0O2", threads: 1);

    [Fact]
    public void Roots_on_the_axes_are_exact()
    {
        Complex[] z = [0, 4, -4, new(0, 2), new(0, -2), 1e-100, -9, 1];
        Assert.Equal([0, 2, new(0, 2), new(1, 1), new(1, -1), 1e-50, new(0, 3), 1], Enumerable.Range(0, 8)
            .Select(i => ComplexVector.Sqrt(Vector(z))[i]));
    }

    [Fact]
    public void The_exponential_has_the_same_bits_before_and_after_its_caller_is_optimised()
    {
        var random = new Random(1);
        for (var i = 0; i < 5000; i++)
        {
            var z = new ComplexVector(default, Vector512.CreateSequence(random.NextDouble() / 2, random.NextDouble() / 20));
            Assert.Equal(Unoptimised(z).Re, Optimised(z).Re);
        }

        [MethodImpl(MethodImplOptions.NoOptimization | MethodImplOptions.NoInlining)]
        static ComplexVector Unoptimised(ComplexVector z) => ComplexVector.Exp(z);

        [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
        static ComplexVector Optimised(ComplexVector z) => ComplexVector.Exp(z);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(5)]
    [InlineData(6)]
    public void Sums_over_rows_match_scalar_ones(int width)
    {
        var random = new Random(width);
        ComplexVector One(int _) => Vector([.. Enumerable.Range(0, 8).Select(_ => new Complex(1, random.NextDouble()))]);
        ComplexVector[] Draw(int count) => [.. Enumerable.Range(0, count).Select(One)];
        var (factors, rows, weights) = (Draw(8), Draw(8 * width), Vector512.CreateSequence(0.3, random.NextDouble()));
        Complex Sum(Func<int, Complex> term) => Enumerable.Range(0, 8).Aggregate(Complex.Zero, (sum, k) => sum + term(k));

        var (combined, gathered, spread) = (new ComplexVector[width], rows[..width], rows[..]);
        ComplexVector.Combine(factors, rows, combined);
        Stencil.Gather(rows, weights, gathered);
        Stencil.Spread(factors.AsSpan(0, width), weights, spread);

        AssertLanes(i => Sum(k => factors[k][i] * rows[k][i]), ComplexVector.Dot(factors, rows));
        AssertLanes(i => Sum(k => factors[k][i] * (k + 1)), ComplexVector.Dot(factors, [1.0, 2, 3, 4, 5, 6, 7, 8]));
        for (var j = 0; j < width; j++)
        {
            AssertLanes(i => Sum(k => factors[k][i] * rows[k * width + j][i]), combined[j]);
            AssertLanes(i => rows[j][i] + Sum(k => weights[k] * rows[k * width + j][i]), gathered[j]);
            Assert.All(Enumerable.Range(0, 8), k =>
                AssertLanes(i => rows[k * width + j][i] + weights[k] * factors[j][i], spread[k * width + j]));
        }
    }

    private static ComplexVector Vector(Complex[] values) =>
        values.Index().Aggregate(default(ComplexVector), (vector, entry) => vector.With(entry.Index, entry.Item));

    private static void AssertLanes(Func<int, Complex> expected, ComplexVector actual) =>
        Assert.All(Enumerable.Range(0, 8), i => Assert.InRange((actual[i] / expected(i) - 1).Magnitude, 0, 1e-13));
}
