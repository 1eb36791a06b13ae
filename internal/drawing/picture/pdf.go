package picture

import (
	"context"
	"errors"
	"fmt"
	"image"
	"io"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/klippa-app/go-pdfium"
	pdferrors "github.com/klippa-app/go-pdfium/errors"
	"github.com/klippa-app/go-pdfium/requests"
	"github.com/klippa-app/go-pdfium/webassembly"
	"github.com/tetratelabs/wazero"
	"github.com/tetratelabs/wazero/api"
	"github.com/tetratelabs/wazero/experimental"

	"github.com/wallfit/wallfit/internal/base/fault"
	"github.com/wallfit/wallfit/internal/base/progress"
	"github.com/wallfit/wallfit/internal/drawing/strokes"
)

const (
	pageSide       = 4800    // pixels along the longer side: 145 dpi on A1
	maxMemoryPages = 1 << 14 // of 64 KiB: 1 GiB for the renderer
	maxRenderTime  = 3 * time.Minute
	metresPerPoint = 0.0254 / 72
)

// Page is one page of a PDF.
type Page struct {
	*Picture
	Count          int      // pages in the file
	PaperMPerPixel float64  // on the sheet, not in the building
	PrintedScales  []string // such as 1:100, from the page's text

	// Lines are the page's paths in pixels of the picture, with y up and a layer for each pen. It is nil unless
	// they were asked for and are within the limits.
	Lines      *strokes.Sheet
	imageShare float64
}

// IsScan reports that a page whose lines were read shows its plan as a picture, with at most a frame and remarks drawn over it.
func (p *Page) IsScan() bool {
	const fewestLines, mostRemarks, leastShare = 4, 1000, 0.25
	return len(p.Lines.Strokes) < fewestLines || p.imageShare > leastShare && len(p.Lines.Strokes) < mostRemarks
}

// PDFOptions say what to take from a PDF.
type PDFOptions struct {
	Page     int             // from 1
	Crop     image.Rectangle // in pixels from the top left; empty for all of it
	Lines    bool
	Progress progress.Func
}

// ReadPDF draws a page. The renderer runs in a sandbox that sees no files.
func ReadPDF(ctx context.Context, data []byte, options PDFOptions) (*Page, error) {
	limited, cancel := context.WithTimeout(ctx, maxRenderTime)
	defer cancel()
	page, err := renderInSandbox(limited, data, options)
	_, worded := errors.AsType[*fault.Error](err)
	switch {
	case err == nil || worded:
		return page, err
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case limited.Err() != nil:
		return nil, fault.At("", 0, fmt.Sprintf("the page was not drawn within %v", maxRenderTime), "save it as PNG from a PDF viewer")
	case errors.Is(err, pdferrors.ErrPassword):
		return nil, fault.At("", 0, "the PDF needs a password", "open it in a PDF viewer and save the page as PNG")
	}
	reason, _, _ := strings.Cut(err.Error(), "\n")
	return nil, fault.At("", 0, "the PDF is damaged or cannot be drawn ("+reason+")", "export it again, or save the page as PNG from a PDF viewer")
}

func renderInSandbox(ctx context.Context, data []byte, options PDFOptions) (*Page, error) {
	runtime := wazero.NewRuntimeConfig().
		WithCoreFeatures(api.CoreFeaturesV2 | experimental.CoreFeaturesExceptionHandling).
		WithMemoryLimitPages(maxMemoryPages).WithCloseOnContextDone(true)
	// Compiling the renderer takes seconds. Without a cache folder it is merely done each time.
	if dir, err := os.UserCacheDir(); err == nil {
		if cache, err := wazero.NewCompilationCacheWithDir(filepath.Join(dir, "wallfit")); err == nil {
			defer func() { _ = cache.Close(ctx) }()
			runtime = runtime.WithCompilationCache(cache)
		}
	}
	pool, err := webassembly.Init(webassembly.Config{Context: ctx, MaxIdle: 1, MaxTotal: 1,
		FSConfig: wazero.NewFSConfig(), RuntimeConfig: runtime, Stdout: io.Discard, Stderr: io.Discard})
	if err != nil {
		return nil, err
	}
	defer pool.Close()
	renderer, err := pool.GetInstanceWithContext(ctx)
	if err != nil {
		return nil, err
	}
	defer renderer.Close()
	return render(ctx, renderer, data, options)
}

func render(ctx context.Context, renderer pdfium.Pdfium, data []byte, options PDFOptions) (*Page, error) {
	number, crop := options.Page, options.Crop
	document, err := renderer.OpenDocument(&requests.OpenDocument{File: &data})
	if err != nil {
		return nil, err
	}
	pages, err := renderer.FPDF_GetPageCount(&requests.FPDF_GetPageCount{Document: document.Document})
	if err != nil {
		return nil, err
	}
	if number < 1 || number > pages.PageCount {
		return nil, fault.At("", 0, fmt.Sprintf("there is no page %d", number), fmt.Sprintf("give --page from 1 to %d", pages.PageCount))
	}
	chosen := requests.Page{ByIndex: &requests.PageByIndex{Document: document.Document, Index: number - 1}}
	size, err := renderer.GetPageSize(&requests.GetPageSize{Page: chosen})
	if err != nil {
		return nil, err
	}
	drawn, err := renderer.RenderPageInPixels(&requests.RenderPageInPixels{Page: chosen, Width: pageSide, Height: pageSide})
	if err != nil {
		return nil, err
	}
	defer drawn.Cleanup()
	page := &Page{Count: pages.PageCount, PaperMPerPixel: size.Width * metresPerPoint / float64(drawn.Result.Width)}
	if page.Picture, err = redraw(drawn.Result.RenderedImage, upright, crop, false); err != nil {
		return nil, err
	}
	if text, err := renderer.GetPageText(&requests.GetPageText{Page: chosen}); err == nil {
		page.PrintedScales = printedScales(text.Text, max(size.Width, size.Height)*metresPerPoint)
	}
	if !options.Lines {
		return page, nil
	}
	lines := lineReader{ctx: ctx, pdf: renderer, say: options.Progress, paperMPerPixel: page.PaperMPerPixel}
	if page.Lines, page.imageShare, err = lines.readLines(chosen, drawn.Result.RenderedImage); err != nil {
		return nil, err
	}
	if page.Lines != nil && !crop.Empty() {
		page.Lines.Strokes = cropLines(page.Lines.Strokes, drawn.Result.RenderedImage.Bounds(), crop)
	}
	return page, nil
}
