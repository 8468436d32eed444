using System.Numerics;
using EmCluster.Gds;
using EmCluster.Numerics;
using EmCluster.Surveys;
using MathNet.Numerics.Distributions;

namespace EmCluster.Tests.Gds;

public class TransferEstimatorTests
{
    [Theory]
    [InlineData(200, 1500, 0.3)]
    [InlineData(200, 600, 0.3)]
    [InlineData(12, 32_000, 1)]
    public void Errors_cover_the_truth_as_often_as_they_claim(int records, int samples, double noise)
    {
        var misses = Enumerable.Range(0, records)
            .SelectMany(seed => Tipper(Station(new(seed), samples, noise), samples > 1e4 ? 5 : 10).Elements)
            .Select(element => (element.Value - (element.Input == 0 ? 0.3 : -0.2)) / element.Error)
            .SelectMany(miss => new[] { Math.Abs(miss.Real), Math.Abs(miss.Imaginary) }).ToList();

        // Three standard deviations of the count, and a little for the errors' being estimates themselves.
        double Share(double within) => misses.Count(miss => miss < within) / (double)misses.Count;
        Assert.Equal(0.683, Share(1), 0.01 + 1.4 / Math.Sqrt(misses.Count));
        Assert.Equal(0.954, Share(2), 0.01 + 0.63 / Math.Sqrt(misses.Count));
    }

    [Fact]
    public void A_delay_is_a_negative_phase()
    {
        var samples = Station(new(1), 6000, 0).ToList();

        var tipper = Tipper(samples.Skip(1).Zip(samples, (now, before) => now with { Z = before.X }), 40);

        Assert.InRange((tipper.Elements[0].Value - Complex.FromPolarCoordinates(1, -Math.Tau / 40)).Magnitude, 0, 0.01);
        Assert.InRange(tipper.Elements[0].Coherence, 0.99, 1);
    }

    [Fact]
    public void Spikes_gaps_jumps_and_bursts_of_noise_do_not_move_the_estimate()
    {
        var random = new Random(2);
        var spoilt = Station(random, 20_000, 0.3).Select(sample => sample.Time switch
        {
            > 5000 and < 5600 => sample with { Y = double.NaN },
            > 9000 and < 11_000 => sample with { Z = sample.Z + 3 * sample.Y + Normal.Sample(random, 0, 20) },
            _ when sample.Time % 311 < 2 => sample with { X = sample.X + 900 },
            > 15_000 => sample with { X = sample.X + 2000 },
            _ => sample,
        });

        var tipper = Tipper(spoilt, 60);

        Assert.InRange((tipper.Elements[0].Value - 0.3).Magnitude, 0, 0.015);
        Assert.InRange((tipper.Elements[1].Value + 0.2).Magnitude, 0, 0.015);
    }

    [Fact]
    public void Stations_share_windows_whatever_their_sampling_and_start()
    {
        double[] periods = [.. Enumerable.Range(0, 40).Select(k => 80 + 1.07 * k)];
        double Wave(double time, int shift) => periods.Select((period, k) => Math.Cos(Math.Tau * time / period + shift * k * k)).Sum();
        Magnetogram Record(string name, double interval, double start, double gain) => new(name, interval, Enumerable
            .Range(0, (int)(9000 / interval)).Select(k => start + k * interval)
            .Select(t => new MagneticSample(t, gain * Wave(t, 1), Wave(t, 2), 0)));

        var tensor =
            Estimate(NormalField.Reference, 100, Record("reference", 5, 1.7e9, 1), Record("slow", 20, 1.7e9 + 703, 1.5)).Stations.Single();

        Assert.All(
            tensor.Elements,
            element => Assert.InRange((element.Value - (element is { Output: 0, Input: 0 } ? 0.5 : 0)).Magnitude, 0, 0.01));
    }

    [Fact]
    public void The_vertical_input_completes_the_tensor()
    {
        var normal = Station(new(3), 4000, 5).ToList();
        Magnetogram[] records = [new("reference", 1, normal), new("a", 1, normal.Select(s => s with { Y = s.Y + 0.4 * s.Z }))];

        var tensor = new TransferEstimator(NormalField.Reference) { VerticalInput = true }
            .Estimate(records, [20], TestContext.Current.CancellationToken)[0].Stations[0].Elements;

        Assert.Equal(9, tensor.Length);
        Assert.All(tensor, element => Assert.InRange((element.Value - (element is { Output: 1, Input: 2 } ? 0.4 : 0)).Magnitude, 0, 1e-9));
    }

    [Fact]
    public void A_short_record_or_a_dead_channel_gives_no_estimate()
    {
        Assert.Empty(Tipper(Station(new(4), 1000, 0.1), 60).Elements);
        Assert.Empty(Tipper(Station(new(4), 9000, 0.1).Select(sample => sample with { Y = 7 }), 60).Elements);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_station_that_is_stuck_for_most_of_its_record_keeps_the_estimate_of_the_rest(bool acrossArray)
    {
        var normal = Station(new(6), 3000, 0).ToList();
        Magnetogram Record(int place, double gain, int stuckAt) => new($"s{place}", 1, normal.Select((sample, i) =>
            normal[Math.Min(i, stuckAt)] with { Time = sample.Time }).Select(sample => sample with { X = gain * sample.X }))
        { Place = (1e4 * place, 0) };

        var response = Estimate(
            acrossArray ? NormalField.Array : NormalField.Reference, 10, Record(0, 1, 3000), Record(1, 1, 3000), Record(2, 1.3, 1000));

        Assert.InRange((response.Stations[^1].Elements[0].Value - (acrossArray ? 0.2 / 1.1 : 0.3)).Magnitude, 0, 0.01);
    }

    [Theory]
    [InlineData(2, 0)]
    [InlineData(0, 0)]
    [InlineData(1, 25)]
    public void One_stuck_channel_is_a_gap_in_whatever_axes_it_was_turned_to(int channel, double azimuth)
    {
        var sound = Station(new(7), 4000, 0.01).ToList();
        double Sensed(int index, int component) => sound[component == channel ? Math.Min(index, 1200) : index][component];
        var turned = sound.Select((sample, i) =>
            EmCluster.Formats.MagnetogramFile.Turned(sample.Time, Sensed(i, 0), Sensed(i, 1), Sensed(i, 2), azimuth));

        var found = Tipper(turned, 10);

        var truth = new Point(0.3, -0.2, 0).InFrame(Point.Direction(-azimuth));
        Assert.InRange((found.Elements[0].Value - truth.X).Magnitude + (found.Elements[1].Value - truth.Y).Magnitude, 0, 0.01);
        Assert.InRange(found.Windows, 35, 42);
    }

    [Fact]
    public void A_fit_across_the_array_gives_the_wavelength_of_a_travelling_source()
    {
        var k = Math.Tau / 3e6;
        (double X, double Y)[] places = [(0, 0), (60e3, 10e3), (-40e3, 50e3), (20e3, -70e3), (-50e3, -30e3), (70e3, 60e3)];
        var records = places.Select(place => new Magnetogram($"{place}", 5, Enumerable.Range(0, 1000).Select(n =>
        {
            var wave = Math.Cos(Math.Tau * n / 20 + k * (0.6 * place.X + 0.8 * place.Y));
            return new MagneticSample(5 * n, 0.6 * wave, 0.8 * wave, 0);
        }))
        { Place = place });

        Assert.Equal(1, Estimate(NormalField.Array, 100, [.. records]).ScaleLength / 3e6, 0.02);
    }

    [Fact]
    public void Noise_is_unpolarized_and_an_ellipse_has_its_axes()
    {
        var random = new Random(5);
        Complex Draw() => new(Normal.Sample(random, 0, 1), Normal.Sample(random, 0, 1));
        var state = new FieldVector(3 * Math.Sqrt(0.5), Complex.ImaginaryOne, 3 * Math.Sqrt(0.5)).FromFrame(Point.Direction(70));

        var noise = Enumerable.Range(0, 300)
            .Select(_ => PolarizationOf([.. Enumerable.Range(0, 16).Select(_ => new FieldVector(Draw(), Draw(), Draw()))]));
        var ellipse = PolarizationOf([.. Enumerable.Range(0, 16).Select(k => Complex.FromPolarCoordinates(1, k) * state)]);

        Assert.Equal(0.08, noise.Average(polarization => polarization.Degree), 0.01);
        double[] found = [ellipse.Degree, ellipse.Major, ellipse.Minor, ellipse.MajorAxis.Azimuth, ellipse.MajorAxis.Dip];
        Assert.Equal([1, 3, 1, 70, 45], found, (a, b) => Math.Abs(a - b) < 1e-6);
    }

    [Fact]
    public void A_line_current_runs_across_the_major_axes_of_its_stations()
    {
        var line = Point.Direction(130, 12);
        Polarization At(double north, double east) => PolarizationOf([.. Enumerable.Range(1, 16)
            .Select(k => FieldVector.Along(line.Cross(new(north, east, -15)), Complex.FromPolarCoordinates(k, k)))]);

        var found = Polarization.LineCurrent([At(10, 10), At(-8, -5)])!.Value;

        Assert.Equal(130, found.Azimuth, 1e-6);
        Assert.Equal(12, found.Dip, 1e-6);
        Assert.Null(Polarization.LineCurrent([At(10, 10), At(10, 10)]));
    }

    private static Polarization PolarizationOf(FieldVector[] estimates)
    {
        var spectra = new Complex[3, 3];
        Array.ForEach(estimates, estimate => CrossPower.Add(spectra, [estimate.X, estimate.Y, estimate.Z], 1));
        return Polarization.Of(spectra, estimates.Length);
    }

    /// <summary>Random walks in x and y, sampled each second, with z = 0.3 x − 0.2 y and white noise.</summary>
    private static IEnumerable<MagneticSample> Station(Random random, int samples, double noise)
    {
        for (var (time, x, y) = (0, 18_000.0, 4000.0); time < samples; time++)
        {
            var step = Normal.Sample(random, 0, 1);
            (x, y) = (x + step, y + step / 2 + Normal.Sample(random, 0, 1));
            yield return new(time, x, y, 0.3 * x - 0.2 * y + Normal.Sample(random, 0, noise));
        }
    }

    private static ArrayResponse Estimate(NormalField normal, double period, params Magnetogram[] records) =>
        new TransferEstimator(normal).Estimate(records, [period], TestContext.Current.CancellationToken)[0];

    private static TransferFunction Tipper(IEnumerable<MagneticSample> samples, double period) =>
        Estimate(NormalField.None, period, new Magnetogram("a", 1, samples)).Stations[0];
}
