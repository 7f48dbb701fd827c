using SkiaSharp;

namespace SwaGp.Cli.Figures;

/// <summary>A size, colour and weight of text.</summary>
internal readonly record struct TextStyle(float Size, SKColor Colour, bool Bold = false)
{
    public static readonly TextStyle Title = new(34, Picture.Ink, Bold: true);
    public static readonly TextStyle Subtitle = new(22, Picture.Grey);
    public static readonly TextStyle Heading = new(22, Picture.Ink, Bold: true);
    public static readonly TextStyle Label = new(19, Picture.Ink);
    public static readonly TextStyle Note = new(17, Picture.Grey);
    public static readonly TextStyle Tick = new(15, Picture.Grey);
}

/// <summary>A white page that is filled from the top down, and is as tall as what was put on it. Lengths are in pixels.</summary>
internal sealed class Picture : IDisposable
{
    public const float Margin = 40;
    public static readonly SKColor Ink = new(0x1C, 0x22, 0x2B);
    public static readonly SKColor Grey = new(0x5C, 0x66, 0x73);
    public static readonly SKColor Faint = new(0xE1, 0xE5, 0xEA);

    private readonly SKPictureRecorder recorder = new();
    private readonly SKPaint paint = new() { IsAntialias = true, StrokeJoin = SKStrokeJoin.Round };
    private readonly SKFont font = new() { Subpixel = true, Hinting = SKFontHinting.None };
    private readonly Titles titles;
    private readonly Typefaces typefaces;
    private readonly int width;

    public Picture(int width, Titles titles, Typefaces? typefaces = null)
    {
        (this.width, this.titles, this.typefaces) = (width, titles, typefaces ?? Typefaces.Installed);
        Canvas = recorder.BeginRecording(new SKRect(0, 0, width, 1e6f));
        Paragraph(titles.Title, TextStyle.Title);
        Paragraph(titles.Subtitle, TextStyle.Subtitle);
        Top += 20;
    }

    public SKCanvas Canvas { get; }

    /// <summary>Where the next block starts.</summary>
    public float Top { get; set; } = 24;

    /// <summary>The right margin's inner edge.</summary>
    public float Right => width - Margin;

    /// <summary>The sheet's one paint, set to fill until the next call.</summary>
    public SKPaint Fill(SKColor colour) => Paint(colour, SKPaintStyle.Fill, 0);

    /// <summary>The sheet's one paint, set to stroke until the next call.</summary>
    public SKPaint Stroke(SKColor colour, float thickness) => Paint(colour, SKPaintStyle.Stroke, thickness);

    public float Measure(string text, TextStyle style) =>
        typefaces.Regular is null ? StrokeFont.Measure(text, style.Size) : Font(style).MeasureText(text);

    /// <summary>Writes one line with its middle at the height y.</summary>
    public void Text(string text, float x, float y, TextStyle style, SKTextAlign align = SKTextAlign.Left)
    {
        var baseline = y + 0.36f * style.Size;
        if (typefaces.Regular is not null)
        {
            Canvas.DrawText(text, x, baseline, align, Font(style), Fill(style.Colour));
            return;
        }

        var before = align switch
        {
            SKTextAlign.Center => 0.5f,
            SKTextAlign.Right => 1,
            _ => 0,
        };
        using var strokes = StrokeFont.Trace(text, x - before * Measure(text, style), baseline, style.Size);
        using var pen = Stroke(style.Colour, style.Size / (style.Bold ? 9 : 13)).Clone();
        pen.StrokeCap = SKStrokeCap.Round;
        Canvas.DrawPath(strokes, pen);
    }

    /// <summary>Writes across the sheet, on as many lines as it takes.</summary>
    public void Paragraph(string text, TextStyle style)
    {
        var lines = new List<string>();
        foreach (var word in text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries))
        {
            if (lines.Count > 0 && Measure($"{lines[^1]} {word}", style) <= Right - Margin)
            {
                lines[^1] += $" {word}";
            }
            else
            {
                lines.Add(word);
            }
        }

        foreach (var line in lines)
        {
            Text(line, Margin, Top + 0.7f * style.Size, style);
            Top += MathF.Round(1.4f * style.Size);
        }
    }

    /// <summary>A dot with a rim that shows on any background.</summary>
    public void Dot(SKPoint at, float radius, SKColor colour)
    {
        Canvas.DrawCircle(at, radius + 2.1f, Fill(SKColors.White.WithAlpha(220)));
        Canvas.DrawCircle(at, radius + 1.1f, Fill(Ink));
        Canvas.DrawCircle(at, radius, Fill(colour));
    }

    /// <summary>Ends the sheet with its caption, and writes it as a PNG.</summary>
    public void Save(string path)
    {
        Paragraph(titles.Caption, TextStyle.Note);
        using var picture = recorder.EndRecording();
        using var surface = SKSurface.Create(new SKImageInfo(width, (int)Top + 24, SKColorType.Rgba8888, SKAlphaType.Opaque));
        surface.Canvas.Clear(SKColors.White);
        surface.Canvas.DrawPicture(picture);
        using var pixels = surface.PeekPixels();
        // Trying every filter at the usual level takes longer than all the drawing.
        using var png = pixels.Encode(new SKPngEncoderOptions(SKPngEncoderFilterFlags.Sub, zLibLevel: 1))!;
        OutputFile.Write(path, stream => stream.Write(png.AsSpan()));
    }

    public void Dispose()
    {
        recorder.Dispose();
        paint.Dispose();
        font.Dispose();
    }

    private SKPaint Paint(SKColor colour, SKPaintStyle style, float thickness)
    {
        (paint.Color, paint.Style, paint.StrokeWidth, paint.PathEffect) = (colour, style, thickness, null);
        return paint;
    }

    private SKFont Font(TextStyle style)
    {
        (font.Typeface, font.Size) = (style.Bold ? typefaces.Bold : typefaces.Regular, style.Size);
        return font;
    }
}
