using EmCluster.Earth;

namespace EmCluster.Tests.Simulations;

public class GroundTests
{
    private static readonly EarthModel Valley = new(new Layer(30, 20), new Layer(300, 10), new Layer(1000))
    {
        Relief = [new PolylineRelief(0, [-400, -100, 100, 400], [0, -60, -60, 0])],
        Outcrops = true,
    };

    [Theory]
    [InlineData(-500, 0, 20, 30)]
    [InlineData(-275, 25, 25, 30)]
    [InlineData(0, 60, 60, 60)]
    public void A_valley_cuts_off_the_interfaces_that_it_reaches(double x, double ground, double first, double second) =>
        Assert.Equal([ground, first, second], Enumerable.Range(0, 3).Select(number => Math.Round(Valley.InterfaceZ(number, x, 0), 9)));

    [Fact]
    public void An_earth_with_cells_is_not_flat_until_it_is_flattened()
    {
        var earth = new EarthModel(new Layer(100)) { Cells = [new(0, 10, 0, 5, 20)] };
        Assert.False(earth.IsFlat);
        Assert.True(earth.Flattened().IsFlat);
    }

    [Fact]
    public void A_polygon_holds_as_many_random_points_as_its_area_says()
    {
        // A C, open to the right, of area 7, with its first point repeated.
        var block = new Block([(0, 0), (3, 0), (3, 1), (1, 1), (1, 2), (3, 2), (3, 3), (0, 3), (0, 0)], 10);
        var random = new Random(1);
        var inside = Enumerable.Range(0, 40_000).Count(_ => block.Contains(4 * random.NextDouble() - 0.5, 4 * random.NextDouble() - 0.5));
        Assert.Equal(7, 16.0 * inside / 40_000, 0.12);
        Assert.Equal((0, 3, 0, 3, 8), (block.FromX, block.ToX, block.Top, block.Bottom, block.Points.Length));
    }

    [Fact]
    public void A_point_on_a_shared_side_belongs_to_one_of_two_polygons()
    {
        Block[] halves = [new([(0, 0), (4, 0), (4, 4)], 1), new([(0, 0), (0, 4), (4, 4)], 1)];
        Assert.All([0.0, 1, 2.5], at => Assert.Single(halves, half => half.Contains(at, at)));
    }

    [Fact]
    public void A_block_is_the_medium_that_a_like_layer_is()
    {
        var polarization = new ColeCole(0.3, 0.01, 0.5);
        Assert.Equal(
            Medium.Of(new(10) { VerticalResistivity = 40, ColeCole = polarization }, 60, true),
            new Block(0, 1, 0, 1, 10) { VerticalResistivity = 40, ColeCole = polarization }.MediumAt(60, true));
    }

    [Fact]
    public void The_sweep_finds_an_overlap_just_when_a_search_of_all_pairs_does()
    {
        var random = new Random(2);
        var overlapping = 0;
        for (var trial = 0; trial < 2000; trial++)
        {
            var cells = Enumerable.Range(0, 6).Select(_ => Draw()).ToList();
            var expected = cells.Index().Any(a => cells.Skip(a.Index + 1).Any(b => Overlap(a.Item, b)));
            var found = CellOverlap.Find(cells);
            Assert.Equal(expected, found is not null);
            Assert.True(found is not var (first, second) || Overlap(cells[first], cells[second]));
            overlapping += expected ? 1 : 0;
        }

        Assert.InRange(overlapping, 400, 1600);

        EarthCell Draw()
        {
            var (x, top) = (random.Next(10), random.Next(10));
            return new(x == 0 ? double.NegativeInfinity : x, x + random.Next(1, 4), top, top == 9 ? double.PositiveInfinity : top + 2, 1);
        }

        static bool Overlap(EarthCell a, EarthCell b) => a.FromX < b.ToX && b.FromX < a.ToX && a.Top < b.Bottom && b.Top < a.Bottom;
    }

    [Fact]
    public void Edges_that_differ_by_rounding_do_not_overlap() =>
        Assert.Null(CellOverlap.Find([new(0, 0.1 + 0.2, 0, 1, 5), new(0.3, 1, 0, 1, 5)]));

    [Theory]
    [InlineData(-300, 20, true)]
    [InlineData(-250, 30, true)]
    [InlineData(-299.99, 20.002, false)]
    [InlineData(-300, 25, false)]
    [InlineData(600, 0, true)]
    [InlineData(700, 0, false)]
    [InlineData(800, 0, true)]
    [InlineData(1000, 0, true)]
    [InlineData(1200, 0, false)]
    public void Contacts_are_where_unlike_layers_cells_or_blocks_meet_at_the_ground(double x, double z, bool expected)
    {
        var earth = Valley with
        {
            Cells = [new(600, 700, 0, 5, 7), new(700, 800, 0, 9, 7)],
            Blocks = [new([(990, -10), (1100, -10), (1050, 50)], 2), new(1200, 1300, 1, 9, 2)],
        };
        Assert.Equal(expected, new GroundContacts(earth).Touches(x, z));
    }
}
