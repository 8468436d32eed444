using System.Numerics;
using EmCluster.Benchmarks.Gds;
using EmCluster.Gds;

namespace EmCluster.Tests.Gds;

public class CurrentImagerTests
{
    private static readonly CurrentRegion Region = new(0, 80_000, 0, 40_000, 16, 16);
    private static readonly Conductor One = new(36_300, 14_100);

    [Fact]
    public void One_cell_has_the_field_of_the_reference_quadrature()
    {
        var profile = new MagneticProfile([new(2000, new(1, 1), new(1, 1)), new(50_000, new(1, 1), null)]);
        var kernel = new CellKernel(Observations.Of(profile).Sensing, new(0, 10_000, 5000, 10_000, 1, 1), 1);

        var field = kernel.FieldOf([1e-3 * 10_000 * 5000])[0];

        Assert.Equal(-1095.972676, field.Bx.Real, 1e-6);
        Assert.Equal(361.490643, field.Bz.Real, 1e-6);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(180)]
    [InlineData(-127)]
    public void A_conductor_comes_back_with_its_place_current_and_phase(double phase)
    {
        var image = Invert(Conductor.Profile(Conductor.Stations, 0.01, new(1), One with { Phase = phase }));

        var (peak, line) = (image.Peaks[0], Assert.Single(image.Lines));
        Assert.Equal(ImageStatus.Fitted, image.Status);
        Assert.InRange(Conductor.Miss([One], [(peak.X, peak.Z)]), 0, 1500);
        Assert.InRange(Conductor.Miss([One], [(line.X, line.Z)]), 0, 4 * double.Hypot(line.XError, line.ZError));
        Assert.InRange(line.ZError, 30, 200);
        Assert.InRange((line.Current - Complex.FromPolarCoordinates(1000, double.DegreesToRadians(phase))).Magnitude, 0, 20);
    }

    [Theory]
    [InlineData(130)]
    [InlineData(180)]
    public void Currents_far_apart_in_phase_are_reported_as_unfitted(double phase) => Assert.Equal(
        ImageStatus.Unfitted,
        Invert(Conductor.Profile(Conductor.Stations, 0.01, new(2), new(26_400, 12_200), new(53_900, 13_300, 800, phase))).Status);

    [Fact]
    public void Understated_errors_raise_the_budget_and_say_so()
    {
        var noisy = Conductor.Profile(Conductor.Stations, 0.03, new(3), One);
        static Measured Understated(Measured? datum) => new(datum!.Value, datum.Error / 1.6);

        var image =
            Invert(new(noisy.Stations.Select(station => station with { Bx = Understated(station.Bx), Bz = Understated(station.Bz) })));

        Assert.Equal(ImageStatus.Loose, image.Status);
    }

    [Fact]
    public void Data_within_their_errors_of_zero_give_no_current()
    {
        var image = Invert(Conductor.Profile(Conductor.Stations, 3, null, One));

        Assert.All(image.Currents, current => Assert.Equal(0, current));
        Assert.Empty(image.Lines);
    }

    [Theory]
    [InlineData(1e-3, 1)]
    [InlineData(1e-5, 1)]
    [InlineData(1e-3, 10)]
    public void The_exact_field_of_one_cell_gives_that_cell_even_with_tiny_errors_or_a_steep_weight(double error, double weight)
    {
        var (currents, cell) = (new Complex[Region.Cells], Region.CellAt(One.X, One.Z));
        currents[cell] = Complex.FromPolarCoordinates(1000, 0.6);
        var fields =
            new CellKernel(Observations.Of(Conductor.Profile(Conductor.Stations, 1, null, One)).Sensing, Region, 1).FieldOf(currents);
        var stations = Conductor.Stations.Zip(fields, (x, field) => new ProfileStation(x, new(field.Bx, error), new(field.Bz, error)));

        var image = Invert(new(stations), new() { DepthWeight = weight });

        Assert.Equal(ImageStatus.Fitted, image.Status);
        Assert.InRange((image.Currents[cell] - currents[cell]).Magnitude, 0, 50);
    }

    [Fact]
    public void Differences_from_a_reference_station_need_the_differenced_kernel()
    {
        var conductor = new Conductor(50_600, 15_700);
        var reference = Conductor.FieldAt(0, conductor);
        var differences = new MagneticProfile(new[] { 33_200.0, 57_700, 80_900 }.Select(x => (x, Field: Conductor.FieldAt(x, conductor)))
            .Select(at => new ProfileStation(at.x, new(at.Field.Bx - reference.Bx, 0.1), new(at.Field.Bz - reference.Bz, 0.1))));

        var image = Invert(differences with { ReferenceX = 0 });

        Assert.InRange(Conductor.Miss([conductor], [(image.Peaks[0].X, image.Peaks[0].Z)]), 0, 1500);
        Assert.InRange(Conductor.Miss([conductor], [(image.Lines[0].X, image.Lines[0].Z)]), 0, 10);
        Assert.InRange(Conductor.Miss([conductor], Invert(differences).Peaks.Select(peak => (peak.X, peak.Z))), 3000, 1e5);
    }

    [Fact]
    public void A_tipper_is_relative_to_the_total_horizontal_field()
    {
        // The anomalous Bx over this conductor is as great as the normal field.
        var conductor = One with { Current = 70, Phase = -155 };
        var stations = Conductor.Stations.Select(x => (x, Field: Conductor.FieldAt(x, conductor)))
            .Select(at => new ProfileStation(at.x, null, new(at.Field.Bz / (1 + at.Field.Bx), 0.005)));

        var image = Invert(MagneticProfile.OfTippers(stations));

        Assert.InRange(image.Rms, 0, 1.3);
        Assert.InRange(Conductor.Miss([conductor], [(image.Lines[0].X, image.Lines[0].Z)]), 0, 300);
        Assert.Equal(70, image.Lines[0].Current.Magnitude, 2.0);
    }

    [Theory]
    [InlineData(0, 1250)]
    [InlineData(1, 8750)]
    [InlineData(2, 18_750)]
    public void The_smallest_model_fits_exactly_finds_x_and_takes_its_depth_from_the_weight(double weight, double depth)
    {
        var image = Invert(Conductor.Profile(Conductor.Stations, 0.01, new(4), One), new() { Norm = CurrentNorm.L2, DepthWeight = weight });

        var (x, z) = Region.Centre(image.Currents.Index().MaxBy(cell => cell.Item.Magnitude).Index);
        Assert.Equal(1, image.Rms, 1e-4);
        Assert.Equal(One.X, x, 2500.0);
        Assert.Equal(depth, z, 2500.0);
    }

    [Fact]
    public void Averaging_functions_sum_to_one_stay_shallow_and_trade_spread_for_error()
    {
        var (profile, imager) = (Conductor.Profile(Conductor.Stations, 0.01, new(5), One), new CurrentImager(new() { Region = Region }));
        var image = imager.Invert(profile);
        var fitted = new MagneticProfile(profile.Stations.Zip(
            image.Predicted, (at, model) => new ProfileStation(at.X, new(model.Bx, at.Bx!.Error), new(model.Bz, at.Bz!.Error))));
        var averages = imager.Appraise(fitted, image);

        var curve = BackusGilbert.CurveAngles.Select(angle => averages.Aim(36_000, 19_000, angle)).ToList();

        Assert.All(curve, point =>
        {
            var average = point.Weights.Zip(image.Currents, (weight, current) => weight * current.Real).Sum() / Region.CellArea;
            Assert.InRange(point.Average.PeakZ, 0, 19_000 / 2);
            Assert.Equal(1, point.Weights.Sum(), 1e-7);
            Assert.Equal(1, point.Average.Density.Real / average, 1e-6);
        });
        Assert.All(curve.Zip(curve.Skip(1), (a, b) => (a.Average, Next: b.Average)), pair =>
            Assert.True(pair.Next.Spread >= pair.Average.Spread && pair.Next.Error < pair.Average.Error));
    }

    [Theory]
    [InlineData(12_000, 1)]
    [InlineData(-12_000, 0)]
    public void The_Hilbert_transform_tells_a_buried_current_from_one_overhead(double depth, double share)
    {
        double[] uneven = [0, 7000, 16_000, 22_000, 29_000, 33_000, 40_000, 46_000, 55_000, 61_000, 72_000, 80_000];
        var profile = Conductor.Profile(uneven, 0.01, null, new Conductor(37_000, depth, 1000, 40));

        Assert.All(profile.Stations.Zip(ProfileSeparation.InternalPart(profile)), pair =>
        {
            Assert.InRange((pair.Second.Bx - share * pair.First.Bx!.Value).Magnitude, 0, 2 * pair.First.Bx.Error);
            Assert.InRange((pair.Second.Bz - share * pair.First.Bz!.Value).Magnitude, 0, 2 * pair.First.Bz.Error);
        });
    }

    [Fact]
    public void The_shape_of_an_anomaly_gives_the_depth_of_a_line_unless_the_profile_misses_it()
    {
        var depths = QuickDepths.Of(Conductor.Profile(Conductor.Stations, 0.01, null, One with { Phase = 100 }));

        Assert.Equal(One.Z, depths.HalfWidth, 300.0);
        Assert.Equal(One.Z, depths.PeakToPeak, 300.0);
        Assert.Equal(
            new(double.NaN, double.NaN), QuickDepths.Of(Conductor.Profile(Conductor.Stations, 0.01, null, One with { X = -20_000 })));
    }

    private static CurrentImage Invert(MagneticProfile profile, ImagingOptions? options = null) =>
        new CurrentImager((options ?? new()) with { Region = Region }).Invert(profile);
}
