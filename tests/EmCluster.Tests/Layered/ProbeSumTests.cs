using System.Numerics;
using System.Runtime.Intrinsics;
using EmCluster.Layered;
using EmCluster.Surveys;

namespace EmCluster.Tests.Layered;

public class ProbeSumTests
{
    [Theory]
    [InlineData(1, 1)]
    [InlineData(1e-9, 1)]
    [InlineData(1e-20, 1)]
    [InlineData(0, 0)]
    public void Merging_matches_the_scalar_measure_of_error(double size, double error)
    {
        ProbeSum Sum(double first) => new()
        {
            Level = Vector512.CreateSequence(first, 1) * size,
            Ez = Vector128.Create(first + 8, first + 9) * size,
            Hz = Vector128.Create(first + 10, first + 11) * size,
            Bounds = Vector256.Create(first * 1e-3, first * 2e-4, first, 2 * first) * error,
        };
        Complex Pair(double first) => new Complex(first, first + 1) * size;

        var (strict, whole) = ProbeSum.Merge(Sum(10), Sum(30), out var field);

        var value = new Field(new(Pair(30), Pair(32), Pair(18)), new(Pair(14), Pair(16), Pair(20)));
        Assert.Equal(new(value, error * new FieldSize(30 * 1e-3, 10 * 2e-4), error * new FieldSize(30, 20)), field);
        Assert.Equal(field.Error.RelativeTo(field.Scale(FieldSize.Of(value))), whole, tolerance: 1e-14 * whole);
        Assert.Equal(field.Error.RelativeTo(field.Scale(new(value.E.HorizontalLength, value.H.Length))), strict, tolerance: 1e-14 * strict);
    }

    [Fact]
    public void A_field_that_is_not_a_number_is_infinitely_wrong()
    {
        var sum = new ProbeSum { Level = Vector512.Create(double.NaN), Bounds = Vector256.Create(1e-9, 1e-9, 1, 1) };

        Assert.Equal((double.PositiveInfinity, double.PositiveInfinity), ProbeSum.Merge(sum, sum, out _));
    }
}
