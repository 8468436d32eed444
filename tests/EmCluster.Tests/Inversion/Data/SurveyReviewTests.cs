using EmCluster.Earth;
using EmCluster.Inversion;
using EmCluster.Inversion.Data;
using EmCluster.Layered;
using EmCluster.Surveys;
using MathNet.Numerics.Statistics;

namespace EmCluster.Tests.Inversion.Data;

public class SurveyReviewTests
{
    private static readonly ErrorFloor NoFloor = new() { RhoA = 1e-4, Phase = 1e-3 };

    [Fact]
    public void Planted_faults_are_found_and_good_values_are_kept()
    {
        var pairs = Enumerable.Range(50, 6).SelectMany(seed => Review(new(seed), NoFloor)).ToList();
        double LeftOut(Func<Planted, bool> which) =>
            pairs.Where(pair => which(pair.Planted.Fault)).Average(pair => pair.Review.IsUsed ? 0 : 1);
        Assert.InRange(LeftOut(fault => fault >= Planted.Spike), 0.88, 1);
        Assert.InRange(LeftOut(fault => fault <= Planted.Noise), 0, 0.01);

        var noisy = pairs.Where(pair => pair is { Planted.Fault: Planted.Noise, Review.IsUsed: true });
        var overTrueNoise = noisy.Select(pair => pair.Review.Value.RhoAError / pair.Review.Value.RhoA / 2 / pair.Planted.Noise);
        Assert.InRange(overTrueNoise.Median(), 0.75, 1.25);
    }

    [Theory]
    [InlineData(60)]
    [InlineData(61)]
    [InlineData(62)]
    public void The_notch_and_the_near_field_of_a_clean_line_are_not_taken_for_noise(int seed)
    {
        var reviews = Review(new(seed, isSpoilt: false), new()).Select(pair => pair.Review).ToList();
        Assert.InRange(reviews.Count(review => !review.IsUsed), 0, 1);
        Assert.InRange(reviews.Select(review => review.Value.RhoAError / review.Value.RhoA).Percentile(95), 0.0499, 0.07);
    }

    [Theory]
    [InlineData(52, 60)]
    [InlineData(53, 50)]
    public void The_mains_is_named_where_its_spikes_gather(int seed, double expected)
    {
        var survey = SurveyReview.Of(Curves(new(seed)), NoFloor);
        Assert.Equal(expected, survey.Mains?.Frequency);
        var named = survey.Curves.SelectMany(curve => curve!).Where(review => review.Reason == DataReason.Mains).ToList();
        Assert.InRange(named.Count, 8, 14);
        Assert.All(named, review => Assert.InRange(review.Value.Frequency, expected - 5, expected + 5));
    }

    [Fact]
    public void The_review_does_not_depend_on_the_order_of_the_values_nor_on_a_static_shift()
    {
        var values = Curves(new(52))[12].Values;
        var shifted = values.Reverse().Select(value => value with { RhoA = 50 * value.RhoA, RhoAError = 50 * value.RhoAError }).ToList();
        var (first, second) = (new CurveReview(values, true).Decide(NoFloor, false), new CurveReview(shifted, true).Decide(NoFloor, false));
        Assert.All(first.Zip(Enumerable.Reverse(second)), pair =>
        {
            Assert.Equal((pair.First.Value.Frequency, pair.First.Reason), (pair.Second.Value.Frequency, pair.Second.Reason));
            Assert.Equal(pair.First.Value.PhaseError!.Value, pair.Second.Value.PhaseError!.Value, 1e-6);
        });
    }

    [Theory]
    [InlineData(ImpedanceComponent.Xy)]
    [InlineData(ImpedanceComponent.Yx)]
    public void A_natural_field_loses_the_run_of_periods_whose_phase_leaves_the_quadrant(ImpedanceComponent component)
    {
        var earth = new EarthModel(new Layer(100, 2000), new Layer(10));
        var values = Enumerable.Range(0, 30).Select(i =>
        {
            var frequency = 100 * Math.Pow(10, -i / 6.0);
            var value = SoundingValue.FromImpedance(frequency, component, PlaneWaves.Impedance(earth, frequency));
            return value with { Phase = value.Phase + (component == ImpedanceComponent.Yx ? 180 : 0) + 8 * Math.Max(0, i - 18) };
        }).ToList();
        var reviews = new CurveReview(values, isControlled: false).Decide(new(), isRollOffCommon: false);
        Assert.All(reviews[..23], review => Assert.True(review.IsUsed));
        Assert.All(reviews[27..], review => Assert.Equal((false, DataReason.OutOfQuadrant), (review.IsUsed, review.Reason)));
    }

    [Fact]
    public void A_curve_without_phases_is_judged_by_its_resistivities()
    {
        var values = Enumerable.Range(0, 20)
            .Select(i => new SoundingValue(1 << i, ImpedanceComponent.Xy, i == 9 ? 400 : 100 + 2 * i, null));
        var reviews = new CurveReview([.. values], isControlled: true).Decide(new(), isRollOffCommon: true);
        Assert.Equal(512, Assert.Single(reviews, review => !review.IsUsed).Value.Frequency);
    }

    private static List<MeasuredCurve> Curves(SpoiltLine line) =>
        [.. line.Curves.Select(curve => new MeasuredCurve([.. curve.Select(planted => planted.Value)], IsControlled: true))];

    private static IEnumerable<(PlantedValue Planted, ReviewedValue Review)> Review(SpoiltLine line, ErrorFloor floor) =>
        line.Curves.SelectMany(curve => curve).Zip(SurveyReview.Of(Curves(line), floor).Curves.SelectMany(curve => curve!));
}
